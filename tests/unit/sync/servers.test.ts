import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { solveChallenge } from '../../../lib/protocols/dwn/wire/proof-of-work.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { PASSWORD } from '../vault/support.ts';
import { registrationSettings } from './registration-settings.ts';
import { eventually, laterThan, methodOf, useWorld } from './world.ts';

const world = useWorld(startDwnServer);
const serversOf = async ({ identities, did }) => (await identities.get(did)).servers;

describe('a server with terms, a puzzle, a size limit and no sockets', () => {
  const folder = mkdtempSync(join(tmpdir(), 'bearer-terms-'));
  const TERMS = '\ufeffBe kind.\r\n親切に。';
  let strict;
  beforeAll(async () => {
    writeFileSync(join(folder, 'terms.txt'), TERMS);
    const limits = { MAX_RECORD_DATA_SIZE: '1000', DS_WEBSOCKET_SERVER: 'off' };
    strict = await world.startServer({
      settings: { ...registrationSettings(join(folder, 'terms.txt')), ...limits },
    });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it('is added only with its terms accepted, and then admits later identities too', async () => {
    const { sync, did, identities, write, stateOf, ...laptop } = await world.device({ servers: [] });
    const record = await write('made before');
    expect([await sync.summary(), await stateOf(record)]).toEqual([
      { state: 'noServer', waiting: 0 },
      'noServer',
    ]);

    const offer = await sync.servers.inspect(` ${strict.url.replace('http://', '')}/ `);
    expect(offer).toMatchObject({
      server: strict.url,
      maxRecordSize: 1000,
      isLive: false,
      otherLine: undefined,
    });
    expect(offer.terms.text).toContain('親切に。');
    await expect(sync.servers.add({ did, server: strict.url })).rejects.toThrow(
      'terms that you have not accepted',
    );
    expect(await serversOf({ identities, did })).toEqual([]);
    await sync.servers.add({ did, server: strict.url, acceptedTerms: offer.terms.hash });
    await eventually(() => stateOf(record)).toBe('backedUp');
    expect(await laptop.cidsOn(strict.url)).toHaveLength(1);

    const later = await identities.create({ name: 'Work', method: 'jwk' });
    await sync.syncNow(later.did);
    expect(await sync.status(later.did)).toMatchObject([{ server: strict.url, connection: 'polling' }]);
  });

  it('waits for the user when it was given at onboarding, and then keeps to its size limit', async () => {
    const { sync, did, write, stateOf, proxy } = await world.device({ server: strict });
    const small = await write('small');
    await eventually(() => sync.status()).toMatchObject([{ connection: 'needsTerms', problemCount: 0 }]);
    expect((await sync.summary()).state).toBe('attention');

    const { terms } = await sync.servers.inspect(proxy.url);
    await sync.servers.add({ did, server: proxy.url, acceptedTerms: terms.hash });
    const large = await write('x'.repeat(1001));
    await sync.syncNow();
    expect([await stateOf(small), await stateOf(large)]).toEqual(['backedUp', 'refused']);
    expect((await sync.status())[0].problems[0].reason).toContain('takes records of up to 1 kB');
    expect(proxy.requests.filter(({ message }) => message?.recordId === large.recordId)).toEqual([]);
  });
});

describe('a second server', () => {
  let second;
  beforeAll(async () => {
    second = await world.startServer();
  });

  it('gets everything before the old one is dropped, also what only the old one had', async () => {
    const { laptop, phone, record } = await world.pair();
    laptop.goOffline();
    const elsewhere = await phone.write('only on the old server');
    await world.sync(phone);
    await laptop.sync.servers.add({ did: laptop.did, server: second.url, replaces: laptop.proxy.url });
    await laptop.sync.servers.finishMoves();
    expect(await serversOf(laptop)).toEqual([laptop.proxy.url, second.url]);

    laptop.restartWorker();
    laptop.goOnline();
    await laptop.platform.ring('sync');
    expect(await serversOf(laptop)).toEqual([second.url]);
    const tablet = await world.device({ like: laptop, server: second });
    await world.sync(tablet);
    expect(Object.keys(await tablet.texts()).sort()).toEqual([record.recordId, elsewhere.recordId].sort());
  });

  it.each(['earlier', 'later'])(
    'shows the conflict of an unsent, %s edit when another device has moved the identity',
    async (unsent) => {
      const { laptop, phone, record } = await world.pair();
      phone.goOffline();
      const [loser, winner] = unsent === 'earlier' ? [phone, laptop] : [laptop, phone];
      await winner.edit(record, 'won', laterThan(await loser.edit(record, 'lost')));
      for (const device of [laptop, phone]) {
        await device.identities.setServers(device.did, [second.url]);
        await world.sync(device);
      }
      expect(await phone.textsOn(second.url)).toEqual({ [record.recordId]: 'won' });
      expect(await phone.lostTexts()).toEqual(['lost']);
    },
  );

  it('takes over an unsent edit at the unlock, when the move is heard of while locked', async () => {
    const { laptop, phone, record } = await world.pair();
    phone.goOffline();
    await laptop.edit(record, 'won', laterThan(await phone.edit(record, 'lost')));
    await laptop.identities.setServers(laptop.did, [second.url]);
    await world.sync(laptop);

    await phone.vault.lock();
    // As after a restart of the browser.
    await phone.platform.session.remove('sync.pass');
    phone.restartWorker();
    await phone.db.identities.update(phone.did, { servers: [second.url] });
    await phone.platform.ring('sync');
    expect(await phone.sync.countUnsent()).toBe(1);

    await phone.vault.unlock(PASSWORD);
    await world.sync(phone);
    expect(await phone.sync.status()).toMatchObject([{ server: second.url }]);
    expect(await phone.lostTexts()).toEqual(['lost']);
  });

  it('does not replace the old one while it refuses a record', async () => {
    const [laptop, picky] = [await world.device(), await world.proxy(second)];
    picky.setFaults((request) => (methodOf(request) === 'RecordsWrite' ? 413 : undefined));
    await laptop.write('unwelcome');
    await laptop.sync.servers.add({ did: laptop.did, server: picky.url, replaces: laptop.proxy.url });
    await laptop.sync.servers.finishMoves();
    expect(await laptop.sync.status()).toMatchObject([{ leavingFor: picky.url }, { problemCount: 1 }]);
  });

  it('is filled again after losing its data', async () => {
    const laptop = await world.device({ server: second, timings: { comparisonAfterOutage: 0 } });
    await laptop.edit(await laptop.write('first'), 'edited');
    await world.sync(laptop);
    await second.stop();
    await eventually(() => laptop.sync.summary()).toMatchObject({ state: 'offline' });
    second = await world.startServer({ port: second.port });
    await eventually(() => laptop.cidsOn(second.url)).toEqual((await laptop.replica.cids(laptop.did)).sort());
  });
});

it('names the cause when the stock server cannot store a message', async () => {
  const laptop = await world.device();
  await laptop.write('odd tag name', { tags: { 題: 'x' } });
  const many = Object.fromEntries([...'abcdefghij'].map((name) => [name, Array(10).fill(name.repeat(200))]));
  await laptop.write('huge tags', { tags: many });
  const fine = await laptop.write('fine');
  await world.sync(laptop);
  const reasons = (await laptop.sync.status())[0].problems.map(({ reason }) => reason);
  expect(reasons).toEqual([expect.stringContaining('16 KB'), expect.stringContaining('a tag whose name')]);
  expect(await laptop.stateOf(fine)).toBe('backedUp');
});

it('tells another server line, and something that is no server, from the stock one', async () => {
  const { sync } = await world.device({ servers: [] });
  const site = await listenOnLoopback((request, response) => {
    if (request.url !== '/other/info') return response.end('<html>');
    response.writeHead(200, { 'content-type': 'application/json' }).end('{"server":"@enbox/dwn-server"}');
  });
  expect(await sync.servers.inspect(`${site.url}/other`)).toMatchObject({ otherLine: '@enbox/dwn-server' });
  await expect(sync.servers.inspect(site.url)).rejects.toThrow('is not a backup server');
  await site.stop();
  await expect(sync.servers.inspect(site.url)).rejects.toThrow('could not be reached');
  await expect(sync.servers.inspect('ftp://127.0.0.1')).rejects.toThrow('not a web address');
});

it('lets other work run during a proof of work, reports progress, and can be cancelled', async () => {
  const cancel = new AbortController();
  const shares = [];
  const challenge = {
    challengeNonce: 'A'.repeat(64),
    maximumAllowedHashValue: '0'.repeat(12).padEnd(64, 'F'),
  };
  const solving = solveChallenge(challenge, '{}', {
    signal: cancel.signal,
    onProgress: (share) => shares.push(share),
  });
  await eventually(() => shares.length).toBeGreaterThan(2);
  cancel.abort(new Error('Cancelled'));
  await expect(solving).rejects.toThrow('Cancelled');
  expect(shares[2]).toBeGreaterThan(shares[1]);
});
