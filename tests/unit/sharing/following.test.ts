import { expect, it, vi } from 'vitest';
import { FOLLOW_LIMITS } from '../../../lib/features/sharing/following/copies.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { eventually, useWorld } from '../sync/world.ts';
import { at, MEMBER, SITE, startPerson } from './support.ts';

const world = useWorld(startDwnServer);

async function thread() {
  const [alice, bob] = [await startPerson(world), await startPerson(world)];
  const { id } = await alice.write('thread', at('thread'));
  const role = await alice.write('member', at(MEMBER, { parentContextId: id, recipient: bob.did }));
  const posts = {
    from: alice.did,
    follow: true,
    message: { filter: at('thread/post', { contextId: id }), protocolRole: MEMBER },
  };
  const post = (text) => alice.write(text, at('thread/post', { parentContextId: id }));
  const usage = () => bob.wallet().page('sharing.followed', { did: bob.did, origin: SITE });
  return { alice, bob, role, posts, post, usage, sync: () => alice.wallet().sync.syncNow() };
}

it('answers from its copy, by the page and with large data, while their server is away', async () => {
  const { alice, bob, posts, post, usage, sync } = await thread();
  const texts = ['a', 'b', 'c'.repeat(50_000)];
  for (const text of texts) await post(text);
  await sync();
  expect(await bob.texts(posts)).toEqual(texts);
  await eventually(async () => (await usage()).bytes).toBeGreaterThan(50_000);
  alice.serverDown();
  bob.restartWorker();
  expect(await bob.texts(posts)).toEqual(texts);
  const page = (cursor) => ({
    ...posts,
    message: { ...posts.message, dateSort: 'createdDescending', pagination: { limit: 2, cursor } },
  });
  const first = await bob.records.query(page());
  expect(first.status.code).toBe(203);
  expect(await bob.texts(page(first.cursor))).toEqual(['a']);
  await expect(bob.records.query({ ...posts, follow: false })).rejects.toMatchObject({ code: 'unavailable' });

  await bob.wallet().connections.revoke(SITE);
  await eventually(() => bob.wallet().db.followedRecords.count()).toBe(0);
});

it('delivers what a gap missed, once, and drops the copy when the role is taken away', async () => {
  const { alice, bob, role, posts, post, usage, sync } = await thread();
  const doomed = await post('doomed');
  await sync();
  const heard = [];
  await bob.records.subscribe({
    ...posts,
    subscriptionHandler: (record) => heard.push([record.id, record.deleted, record.author]),
  });
  const live = await post('live');
  await eventually(() => heard).toEqual([[live.id, false, alice.did]]);

  // Her writes get through, and no socket does.
  alice.proxy.setFaults(({ isSocket }) => (isSocket ? 'drop' : undefined));
  alice.proxy.cut();
  const missed = await post('missed');
  await doomed.delete();
  await sync();
  bob.restartWorker();
  await eventually(() => heard.slice(1)).toEqual([
    [missed.id, false, alice.did],
    [doomed.id, true, alice.did],
  ]);

  const [{ data }] = (
    await bob.records.query({
      ...posts,
      follow: false,
      message: {
        ...posts.message,
        filter: { ...posts.message.filter, recordId: (await post('x'.repeat(40_000)).finally(sync)).id },
      },
    })
  ).records;
  await role.delete();
  await sync();
  await expect(data.text()).rejects.toMatchObject({
    code: 'forbidden',
    message: expect.stringContaining('taken away'),
  });
  expect((await bob.records.query(posts)).status.code).toBe(401);
  expect(await usage()).toMatchObject({ records: 0, bytes: 0 });
});

it('keeps nothing that a server has changed, and no more than its limit', async () => {
  const { bob, posts, post, sync } = await thread();
  for (const text of ['a', 'b', 'c']) await post(text);
  await sync();
  const { dwnClient } = bob.wallet();
  const { send } = dwnClient;
  vi.spyOn(dwnClient, 'send').mockImplementation(async (...call) => {
    const reply = await send(...call);
    if (call[1] !== posts.from) return reply;
    reply.entries[0].encodedData = 'eA';
    reply.entries[1].descriptor.tags = { added: true };
    return reply;
  });
  expect(await bob.texts(posts)).toEqual(['c']);

  dwnClient.send.mockRestore();
  vi.spyOn(FOLLOW_LIMITS, 'records', 'get').mockReturnValue(2);
  await expect(bob.records.query(posts)).rejects.toMatchObject({ code: 'tooLarge' });
  vi.restoreAllMocks();
});
