import { expect, it } from 'vitest';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { faultFrom, randomFrom } from '../../soak/random.ts';
import { eventually, useWorld } from '../sync/world.ts';
import { at, SITE, startPerson } from './support.ts';

const world = useWorld(startDwnServer);
const QUEUE = { queue: true };
const ALL_TEXTS = { message: { filter: {} } };

it('delivers after an outage and a restart, parents first', async () => {
  const [alice, bob] = [await startPerson(world), await startPerson(world)];
  bob.serverDown();
  const letter = await alice.write('letter', at('letter'));
  const reply = await alice.write('reply', at('letter/reply', { parentContextId: letter.id }), {
    store: false,
  });
  await expect(letter.send(bob.did)).rejects.toMatchObject({ code: 'unavailable' });
  expect(await letter.deliveries()).toEqual([
    {
      did: bob.did,
      state: 'refused',
      reason: expect.stringContaining('did not ask the wallet to keep trying'),
    },
  ]);
  await letter.update({ data: 'edited' });
  for (const record of [reply, letter])
    expect(await record.send(bob.did, QUEUE)).toMatchObject({ queued: true });
  expect(await letter.deliveries()).toEqual([
    { did: bob.did, state: 'waiting', reason: expect.stringContaining('could not be reached') },
  ]);

  alice.restartWorker();
  bob.proxy.setFaults();
  await eventually(() => bob.texts(ALL_TEXTS)).toEqual(['edited', 'reply']);
  await eventually(() => reply.deliveries()).toEqual([{ did: bob.did, state: 'delivered' }]);
  expect(bob.proxy.requests.filter(({ status }) => status === 400)).toEqual([]);
  expect(await alice.wallet().db.outgoingMessages.count()).toBe(0);
});

it('refuses for good with a reason, and sends nothing for a site that was revoked', async () => {
  const [alice, bob, stranger] = [
    await startPerson(world),
    await startPerson(world),
    await startPerson(world, []),
  ];
  const letter = await alice.write('letter', at('letter'));
  expect((await letter.send(stranger.did)).status.detail).toContain('They do not use this app');
  expect(await letter.send(stranger.did, QUEUE)).toMatchObject({ status: { code: 400 }, queued: false });
  expect(await letter.deliveries()).toMatchObject([
    { state: 'refused', reason: expect.stringContaining('do not use this app') },
  ]);

  bob.serverDown();
  await letter.send(bob.did, QUEUE);
  await alice.wallet().connections.revoke(SITE);
  bob.proxy.setFaults();
  await eventually(() => alice.wallet().page('sharing.undelivered', { did: alice.did })).toContainEqual(
    expect.objectContaining({
      target: bob.did,
      state: 'refused',
      reason: expect.stringContaining('no longer connected'),
    }),
  );
  await bob.wallet().sync.syncNow();
  expect(await bob.texts(ALL_TEXTS)).toEqual([]);
});

it('never sends what the user has deleted, and counts the rest before the identity is removed', async () => {
  const [alice, bob] = [await startPerson(world), await startPerson(world)];
  const [{ did }, { page, db }] = [alice, alice.wallet()];
  bob.serverDown();
  const regretted = await alice.write('regretted', at('letter'));
  const reply = await alice.write('its reply', at('letter/reply', { parentContextId: regretted.id }));
  const meant = await alice.write('meant', at('letter'), { store: false });
  for (const record of [regretted, reply, meant]) await record.send(bob.did, QUEUE);
  expect(await page('backup.previewRemoval', { did })).toMatchObject({ undeliveredMessages: 3 });

  await page('record.delete', { did, recordId: regretted.id, prune: true });
  expect(await page('backup.previewRemoval', { did })).toMatchObject({ undeliveredMessages: 1 });
  expect(await db.outgoingMessages.count()).toBe(1);
  bob.proxy.setFaults();
  await eventually(() => page('sharing.undelivered', { did })).toEqual([]);
  await bob.wallet().sync.syncNow();
  expect(await bob.texts(ALL_TEXTS)).toEqual(['meant']);
});

it.each([1, 2])(
  'gets each message there exactly once through faults, and no plaintext to a server, seed %i',
  async (seed) => {
    const [alice, bob] = [await startPerson(world), await startPerson(world)];
    const random = randomFrom(seed);
    // A stall costs its whole time limit, and shows nothing here that a drop does not.
    bob.proxy.setFaults(
      () =>
        ({ stall: 'drop', stallReply: 'dropReply' })[faultFrom(random)] ??
        random.pick([undefined, undefined, 'dropReply', 500]),
    );
    const texts = Array.from({ length: 8 }, (_, number) => `secret ${number}`);
    for (const text of texts) {
      const record = await alice.write(text, at('letter'), {
        encrypt: { for: [bob.did] },
        store: random() < 0.5,
      });
      await record.send(bob.did, QUEUE);
      if (random() < 0.4) alice.restartWorker();
    }
    bob.proxy.setFaults();
    alice.restartWorker();
    await eventually(() => alice.wallet().page('sharing.undelivered', { did: alice.did })).toEqual([]);
    await bob.wallet().sync.syncNow();
    expect(await bob.texts(ALL_TEXTS)).toEqual(texts);
    const held = await bob.wallet().replica.find(bob.did, at('letter'));
    expect(held.filter(({ data }) => String(Buffer.from(data)).includes('secret'))).toEqual([]);
  },
);
