// Comparison by ranges, between the wallet and `bearer-wallet serve`.
import { describe, expect, it, onTestFinished } from 'vitest';
import { encodeRequest } from '../../../lib/protocols/dwn/wire/json-rpc.ts';
import { startTrafficMeter } from '../../support/traffic-meter.ts';
import { createUser, STORES, useServers } from '../server/support.ts';
import { startDevice } from './device.ts';

const world = useServers();
const EVERYTHING = ['', '~', 0, '47DEQpj8HBSa-_TImW-5JA'];

async function started(starting) {
  const item = await starting;
  onTestFinished(() => item.stop());
  return item;
}

async function compare({ url }, target, { message }, body) {
  const headers = {
    'dwn-request': encodeRequest('1', { method: 'sync.compare', params: { target, message } }),
  };
  const { result, error } = await (await fetch(url, { method: 'POST', headers, body })).json();
  return result?.reply ?? error;
}

describe.each(STORES)('on %s', (kind) => {
  it('vouches for every record after a start in a few bytes, and refills a server that lost them', async () => {
    const store = await world.newStore(kind);
    const server = await world.serve(store);
    const meter = await started(startTrafficMeter(server.url));
    const device = await started(startDevice({ relayUrl: world.relay.url, servers: [meter.url] }));
    const records = await Promise.all(Array.from({ length: 150 }, (_, at) => device.write(`note ${at}`)));
    await device.sync.syncNow();
    await device.sync.syncNow();
    // The listing alone would take 9,300 bytes.
    // The first tries may also count the server's events for the uploads, which PostgreSQL announces late.
    await expect
      .poll(async () => (await meter.during(() => device.sync.syncNow())).down, { timeout: 20_000 })
      .toBeLessThan(3000);

    const restart = await meter.during(async () => {
      device.restartWorker();
      await expect
        .poll(async () => (await device.sync.summary()).state, { timeout: 20_000 })
        .toBe('backedUp');
    });
    expect(restart.down).toBeLessThan(5000);
    expect(await device.stateOf(records[77])).toBe('backedUp');

    await world.admin(store, 'remove', device.did);
    expect(await device.cidsOn(server.url)).toEqual([]);
    await device.sync.syncNow();
    expect(await device.cidsOn(server.url)).toEqual((await device.replica.cids(device.did)).sort());
    expect(await device.loggedProblems()).toEqual([]);
  });

  it('answers only the tenant, of its own log, and names what is wrong with a request', async () => {
    const server = await world.serve(await world.newStore(kind));
    const [alice, bob] = [await createUser(), await createUser()];
    for (const user of [alice, bob, alice]) await user.send(server, user.write('a note'));
    const query = await alice.make('MessagesQuery');
    const ask = (body, message = query) => compare(server, alice.did, message, JSON.stringify(body));

    const [{ answers, cursor }, log] = [await ask([EVERYTHING]), await alice.log(server)];
    expect(answers[0].list.sort((a, b) => a[1] - b[1]).map(([cid]) => cid)).toEqual(log.entries);
    expect(cursor).toEqual(log.cursor);

    const stranger = await ask([EVERYTHING], await bob.make('MessagesQuery'));
    expect([stranger.status.code, stranger.answers]).toEqual([401, undefined]);
    const published = await alice.make('RecordsQuery', { filter: { published: true } });
    expect((await ask([EVERYTHING], published)).message).toContain('must be a MessagesQuery');
    for (const body of [[], {}, [EVERYTHING, EVERYTHING], [['b', 'a', ...EVERYTHING.slice(2)]]])
      expect((await ask(body)).message).toContain('in order and apart');
    expect((await ask('x'.repeat(300_000))).status.refusal.reason).toBe('requestTooLarge');
  });
});
