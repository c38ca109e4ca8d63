// What the wallet says about its backup, held against what the server has.
import { setTimeout as pause } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { syncMethods } from '../../../lib/features/sync/methods.ts';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { NOTES } from './device.ts';
import { eventually, methodOf, useWorld } from './world.ts';

const world = useWorld(startDwnServer);
const onServer = async (device) => Object.values(await device.textsOn(world.server.url));
const BACKED_UP = { state: 'backedUp', waiting: 0 };

it.each([80, 0])(
  'sends a record while it is edited every %i ms, with no false conflict',
  async (interval) => {
    const laptop = await world.device({ timings: { quiet: 30 } });
    const record = await laptop.write('0');
    await world.sync(laptop);
    laptop.proxy.setFaults(({ isSocket }) => (isSocket ? undefined : { delay: 200 }));
    const accepted = () => laptop.proxy.requests.filter(({ status }) => status === 202).length;
    let edits = 0;
    while (accepted() < 4) {
      await laptop.edit(record, String(++edits));
      await pause(interval);
    }
    await world.sync(laptop);
    expect([await onServer(laptop), await laptop.lostTexts()]).toEqual([[String(edits)], []]);
  },
);

it.each([400, 401])('sends an edit again after "%i Database is not open"', async (code) => {
  const { laptop, record } = await world.pair();
  const reply = { code, detail: 'Database is not open' };
  laptop.proxy.setFaults((request) => (methodOf(request) === 'RecordsWrite' ? { reply } : undefined));
  const edit = await laptop.edit(record, 'second');
  await eventually(() => laptop.db.syncOutbox.toArray()).toMatchObject([
    { reason: `${code} ${reply.detail}` },
  ]);
  expect(await laptop.stateOf(edit)).not.toBe('backedUp');
  laptop.goOnline();
  await eventually(() => onServer(laptop)).toEqual(['second']);
});

it('sends an edit that the release gave up on', async () => {
  const { laptop, record } = await world.pair();
  laptop.goOffline();
  await laptop.edit(record, 'second');
  await laptop.db.syncOutbox.toCollection().modify({ state: 'refused', reason: '400 Database is not open' });
  laptop.restartWorker();
  laptop.goOnline();
  await eventually(() => onServer(laptop)).toEqual(['second']);
});

it('takes no stored row for evidence, and refills a server that lost its data unseen', async () => {
  const first = await world.startServer();
  const laptop = await world.device({ server: first });
  const record = await laptop.write('first');
  await world.sync(laptop);
  expect(await laptop.sync.statesOf(laptop.did, [cidOf(record), 'unknown'])).toEqual([
    'backedUp',
    'unchecked',
  ]);
  laptop.proxy.setFaults(() => 'stall');
  laptop.restartWorker();
  await first.stop();
  const emptied = await world.startServer({ port: first.port });
  expect([await laptop.stateOf(record), (await laptop.sync.summary()).state]).toEqual([
    'unchecked',
    'unchecked',
  ]);
  laptop.goOnline();
  laptop.proxy.cut();
  await eventually(() => laptop.sync.summary()).toEqual(BACKED_UP);
  expect(await laptop.cidsOn(emptied.url)).toEqual([cidOf(record)]);

  await laptop.identities.create({ name: 'Work', method: 'jwk', servers: [] });
  const { 'sync.summary': summary } = syncMethods(laptop);
  expect(await summary.handle({})).toMatchObject({ state: 'partlyBackedUp', identitiesWithoutServer: 1 });
  await laptop.vault.lock();
  await eventually(() => laptop.sync.summary()).toMatchObject({ state: 'unchecked' });
  expect(await laptop.stateOf(record)).toBe('backedUp');
});

it.each(['restore', 'discard'])('closes a conflict on both devices after a %s on one', async (action) => {
  const { laptop, phone, record } = await world.pair();
  for (const device of [laptop, phone]) device.goOffline();
  await laptop.edit(record, 'mine');
  await phone.remove(record);
  for (const device of [laptop, phone]) {
    device.goOnline();
    await world.sync(device);
  }
  await world.sync(laptop);
  const [{ cid }] = await phone.kept('lost');
  expect(await laptop.db.syncConflicts.count()).toBe(1);
  await laptop.sync.conflicts[action](laptop.did, cid);
  await world.sync(laptop, phone);
  await expect(phone.sync.conflicts.restore(phone.did, cid)).rejects.toThrow('already brought back');
  expect(await phone.sync.conflicts.count()).toBe(0);
  expect(await onServer(phone)).toEqual(action === 'restore' ? ['mine'] : []);
});

it('verifies a stuck message again only for a commit that it may have lacked', async () => {
  const laptop = await world.device();
  const rules = await laptop.install();
  const note = await laptop.write('note', { protocol: NOTES.protocol, protocolPath: 'note' });
  const phone = await world.device({ like: laptop, servers: [] });
  await phone.sync.servers.add({ did: phone.did, server: (await world.startServer()).url });
  await world.sync(phone);
  const [{ id }] = await phone.db.syncLinks.toArray();
  const entry = { ...(await laptop.replica.read(laptop.did, cidOf(note))), complete: true };
  const waiting = { state: 'stuck', order: 1, attempts: 20, retryAt: Date.now() + 3_600_000 };
  await phone.db.syncInbox.put({ link: id, cid: cidOf(note), entry, ...waiting });
  const verify = vi.spyOn(phone.replica, 'applyPulled');
  for (const text of ['a', 'b', 'c']) {
    const record = await phone.write(text);
    await phone.platform.ring('sync');
    await eventually(() => phone.stateOf(record)).toBe('backedUp');
  }
  expect(verify).not.toHaveBeenCalled();
  await phone.replica.process(phone.did, { message: rules });
  await eventually(() => phone.texts()).toHaveProperty([note.recordId], 'note');
});

it('does not download at the hourly comparison what it sent itself', async () => {
  const laptop = await world.device();
  await world.sync(laptop);
  for (const text of ['a', 'b', 'c']) await laptop.write(text);
  await world.sync(laptop);
  await laptop.db.syncLinks.toCollection().modify({ comparedAt: 1 });
  laptop.restartWorker();
  const send = vi.spyOn(laptop.dwnClient, 'send');
  await world.sync(laptop);
  const queries = send.mock.calls.flatMap(([, , entry], index) =>
    methodOf(entry) === 'RecordsQuery' ? send.mock.results[index].value : [],
  );
  expect((await Promise.all(queries)).map(({ entries }) => entries)).toEqual([[], []]);
});
