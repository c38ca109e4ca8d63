// The wallet against `bearer-wallet serve`: its limits, its invitations and its relay.
import { ProtocolsQuery } from '@tbd54566975/dwn-sdk-js';
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { createRetryLoop } from '../../../lib/features/sync/retry-loop.ts';
import { readAddress } from '../../../lib/features/sync/servers/invitations.ts';
import { TIMINGS } from '../../../lib/features/sync/timings.ts';
import { askRelays } from '../../../lib/protocols/did/dht/relays.ts';
import { createDwnClient } from '../../../lib/protocols/dwn/wire/dwn-client.ts';
import { ServerRefusal } from '../../../lib/protocols/dwn/wire/server-refusal.ts';
import { createTasks } from '../../../lib/runtime/tasks.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { startBrokenRelay, startOwnServer } from '../../support/own-server.ts';
import { finishSetup, readNote, setUpDevice, writeNote } from '../recovery/support.ts';
import { startDevice } from './device.ts';

let broken;
beforeAll(async () => {
  broken = await startBrokenRelay();
});
afterAll(() => broken.stop());

const eventually = (read) => expect.poll(read, { timeout: 30_000 });
const statusOf = async ({ sync }, did) => (await sync.status(did))[0];

async function started(starting) {
  const item = await starting;
  onTestFinished(() => item.stop());
  return item;
}

it('finds the invitation in an address, however it was passed on, and never leaves it in the public part', () => {
  const [server, invitation] = ['https://dwn.example.org', 'ab'.repeat(16)];
  for (const typed of [
    ` ${server}/#invite=${invitation}\n`,
    `DWN.example.org#INVITE=${invitation.toUpperCase()}`,
    `${server}/%23invite%3D${invitation}.`,
    `${server}/#invite=${invitation.slice(0, 9)} ${invitation.slice(9)}`,
  ])
    expect(readAddress(typed)).toEqual({ server, invitation });
  expect(() => readAddress(`${server}/#invite=abab`)).toThrow('This invitation is not whole');
});

it('needs only an invitation: for setup, later identities and a restore, with no other relay in reach', async () => {
  const server = await started(startOwnServer(broken, ['--private']));
  const relays = [broken.url];
  const invitation = await server.admin('invite', '--uses', '2');
  const { invitation: code } = readAddress(invitation);

  const laptop = await started(setUpDevice({ server: server.url, relays }));
  expect((await laptop.recovery.setup.status()).problem).toContain('is a private server');
  const mistyped = await finishSetup(laptop, { server: `${server.url}/#invite=${'0'.repeat(32)}`, relays });
  expect(mistyped.problem).toContain('does not take this invitation');
  expect(await laptop.identities.list()).toEqual([]);
  expect(await finishSetup(laptop, { server: invitation, relays })).toBeUndefined();

  const home = await laptop.identities.active();
  const work = await laptop.identities.create({ name: 'Work' });
  const notes = [await writeNote(laptop, home.did, 'home'), await writeNote(laptop, work.did, 'work')];
  await eventually(async () => (await laptop.sync.summary()).state).toBe('backedUp');

  const third = await laptop.identities.create({ name: 'One too many' });
  await eventually(() => statusOf(laptop, third.did)).toMatchObject({
    connection: 'needsInvitation',
    error: expect.stringContaining('used up'),
  });
  expect((await laptop.sync.summary()).state).toBe('attention');
  await server.admin('admit', third.did);
  await eventually(async () => (await laptop.sync.summary()).state).toBe('backedUp');
  await laptop.recovery.identityList.reconcile();
  await laptop.sync.syncNow();

  const phone = await started(setUpDevice({ phrase: laptop.phrase, server: server.url, relays }));
  expect(await phone.recovery.setup.status()).toBeUndefined();
  await eventually(async () => (await phone.identities.list()).map(({ name }) => name).sort()).toEqual([
    'Home',
    'One too many',
    'Work',
  ]);
  await eventually(() => readNote(phone, home.did, notes[0])).toBe('home');
  await eventually(() => readNote(phone, work.did, notes[1])).toBe('work');
  expect((await phone.resolver.resolve(work.did, { fresh: true })).didDocument.id).toBe(work.did);
  expect((await phone.page('resolver.settings')).relays).toEqual(relays);

  const stranger = await started(setUpDevice({ kind: 'restore', server: invitation, relays }));
  expect((await stranger.recovery.setup.status()).problem).toContain('does not know this phrase');

  const visible = [laptop.db.identities.toArray(), laptop.db.vault.toArray(), laptop.sync.status()];
  expect(JSON.stringify(await Promise.all(visible))).not.toContain(code);
  expect([...(await laptop.problems.list()), ...(await phone.problems.list())]).toEqual([]);
}, 120_000);

it('restores after the DHT has forgotten, and shows a server only the identities that use it', async () => {
  const relay = await started(startDidRelay());
  const server = await started(startOwnServer(broken));
  const relays = [relay.url];
  const laptop = await started(setUpDevice({ server: server.url, relays }));
  const { did } = await laptop.identities.active();
  const apart = await laptop.identities.create({ name: 'Apart', servers: [] });
  await laptop.identities.setService(did, {
    name: 'site',
    type: 'LinkedDomains',
    endpoints: ['https://a.test'],
  });
  for (const each of [did, apart.did]) await laptop.identities.publishNow(each);
  const note = await writeNote(laptop, did, 'kept');
  await laptop.sync.syncNow();
  const { document } = await laptop.identities.get(did);
  expect((await askRelays([server.url], apart.did)).packet).toBeUndefined();
  await laptop.stop();
  relay.forgetAll();

  const phone = await started(setUpDevice({ phrase: laptop.phrase, server: server.url, relays }));
  await eventually(() => readNote(phone, did, note)).toBe('kept');
  expect((await phone.identities.get(did)).document).toEqual(document);
  await phone.sync.servers.remove(did, server.url);
  expect(await phone.resolver.relays.get()).toEqual(relays);
});

it('keeps what a server has no room for, and sends it by itself once there is', async () => {
  const server = await started(startOwnServer(broken, ['--quota', '200kb', '--max-record-size', '300kb']));
  // No retry comes by the clock, so each one below follows from a sign of room.
  const options = {
    relayUrl: broken.url,
    servers: [server.url],
    method: 'dht',
    timings: { firstRetry: 600_000 },
  };
  const laptop = await started(startDevice(options));
  const phone = await started(startDevice({ ...options, phrase: laptop.phrase }));
  const stateOf = (message) => eventually(() => laptop.stateOf(message));
  const write = (size) => laptop.write('x'.repeat(size));

  let held = await write(150_000);
  await stateOf(held).toBe('backedUp');
  for (const deleter of [laptop, phone]) {
    const next = await write(150_000);
    await stateOf(next).toBe('refused');
    expect(await statusOf(laptop)).toMatchObject({ isFull: true, problemCount: 1, error: undefined });
    expect((await laptop.sync.summary()).state).toBe('attention');
    await stateOf(await write(10)).toBe('backedUp');
    await phone.sync.syncNow();
    await deleter.remove(held);
    await stateOf(next).toBe('backedUp');
    held = next;
  }

  const [second, huge] = [await write(150_000), await write(400_000)];
  await eventually(() => statusOf(laptop)).toMatchObject({ isFull: true, hasOversized: true });
  await server.restart([]);
  await stateOf(second).toBe('backedUp');
  await stateOf(huge).toBe('backedUp');
  expect(await statusOf(laptop)).toMatchObject({ isFull: false, hasOversized: false, problemCount: 0 });
  expect(await laptop.loggedProblems()).toEqual([]);
});

it('goes at the pace of a rate limit, and polls when no socket or subscription is free', async () => {
  const flags = ['--max-sockets', '1', '--max-subscriptions', '1'];
  const server = await started(startOwnServer(broken, flags));
  const options = { relayUrl: broken.url, servers: [server.url], method: 'dht', timings: { poll: 300 } };
  const laptop = await started(startDevice(options));
  await eventually(() => statusOf(laptop)).toMatchObject({ connection: 'live', notLiveBecause: undefined });
  const { did } = await laptop.identities.create({ name: 'Second', method: 'jwk' });
  await eventually(() => statusOf(laptop, did)).toMatchObject({ notLiveBecause: 'tooManySubscriptions' });
  const phone = await started(startDevice({ ...options, phrase: laptop.phrase }));
  await eventually(() => statusOf(phone)).toMatchObject({
    connection: 'polling',
    notLiveBecause: 'noSocket',
  });
  const { recordId } = await laptop.write('polled');
  await eventually(phone.texts).toEqual({ [recordId]: 'polled' });
  await laptop.stop();
  await eventually(() => statusOf(phone)).toMatchObject({ connection: 'live', notLiveBecause: undefined });

  await server.restart(['--rate-limit', '2', '--without', 'batches']);
  for (let count = 0; count < 35; count++) await phone.write(`note ${count}`);
  await eventually(() => statusOf(phone)).toMatchObject({ isSlowed: true, problemCount: 0 });
  await eventually(async () => (await phone.sync.summary()).state).toBe('backedUp');
  expect(Object.keys(await phone.textsOn(server.url))).toHaveLength(36);
  expect(await phone.loggedProblems()).toEqual([]);
}, 120_000);

it('sends nothing, for any identity, during a long wait that a proxy has asked for', async () => {
  let requests = 0;
  const proxy = await started(
    listenOnLoopback((_, response) => {
      requests++;
      response.writeHead(429, { 'retry-after': '120' }).end();
    }),
  );
  const client = createDwnClient(new AbortController().signal);
  const entry = await ProtocolsQuery.create({});
  for (const did of ['did:example:a', 'did:example:b'])
    await expect(client.send(proxy.url, did, entry)).rejects.toThrow('asks to wait 120 seconds');
  expect(requests).toBe(1);
});

it('tries again when the wait is over, and not when it is woken before', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
  const refusal = new ServerRefusal('dwn.test', { reason: 'rateLimited', retryAfterSeconds: 120 });
  const work = vi.fn().mockRejectedValueOnce(refusal);
  const { signal } = new AbortController();
  const tasks = createTasks({ add() {} }, signal);
  const loop = createRetryLoop('push', work, { timings: TIMINGS, signal, tasks, changed() {} });
  for (let second = 0; second < 119; second++) {
    loop.wakeNow();
    await vi.advanceTimersByTimeAsync(1000);
  }
  expect(work).toHaveBeenCalledTimes(1);
  await vi.advanceTimersByTimeAsync(1000);
  expect(work).toHaveBeenCalledTimes(2);
});
