// What the fixtures hold: one tenant in good order, and one whose changes were cut off at every step.
import { ProtocolsQuery } from '@tbd54566975/dwn-sdk-js';
import {
  actor,
  createClock,
  dataOf,
  FORUM,
  inForum,
  messagesBy,
  send,
  sendAccepted,
  sha256,
} from '../../support/dwn-messages.ts';

const LARGE = 40_000;
const now = createClock();
const small = (label) => dataOf(label, 40);

/** Returns requests with the released server's replies, and a cursor from the middle of the log. */
export async function fillSoundTenant(url) {
  const [owner, member, stranger] = ['alice', 'bob', 'carol'].map((name) => messagesBy(actor(name), now));
  const { did } = actor('alice');
  const records = new Set();
  async function put(signing) {
    const change = await signing;
    await sendAccepted(url, did, change);
    if (change.message.recordId) records.add(change.message.recordId);
    return change;
  }
  const asMember = { protocolRole: 'thread/member' };
  const plain = { schema: 'https://forum.example/plain' };

  await put(owner.configure({ ...FORUM, published: false }));
  await put(owner.configure(FORUM));
  const thread = await put(owner.write(small('thread'), inForum('thread')));
  await put(owner.write(small('role'), { ...inForum('thread/member', thread), recipient: actor('bob').did }));
  const tags = { topic: 'trains', votes: 3, pinned: true, places: ['Zürich', '東京'] };
  const post = await put(
    member.write(small('post'), { ...inForum('thread/post', thread), ...asMember, tags }),
  );
  await put(owner.write(dataOf('three leaves', 600_000), plain));
  const { cursor } = await send(url, did, await owner.log());

  await put(member.edit(post, small('post, edited'), { ...asMember, tags: { ...tags, votes: 4 } }));
  await put(stranger.write(small('letter'), inForum('letter')));
  await put(owner.write(small('public'), { ...plain, published: true }));
  await put(owner.write(dataOf('largest inline', 30_000), plain));
  const file = await put(owner.write(dataOf('file', LARGE), plain));
  const secondFile = await put(owner.edit(file, dataOf('file, edited', LARGE)));
  await put(owner.edit(secondFile, undefined, { tags: { topic: 'files' } }));
  await put(owner.remove(await put(owner.write(dataOf('deleted', LARGE), plain))));
  const pruned = await put(owner.write(small('pruned'), inForum('thread')));
  await put(owner.write(small('inside'), inForum('thread/post', pruned)));
  await put(owner.remove(pruned, { prune: true }));
  await put({ message: (await owner.write(small('never sent'), plain)).message });

  const posts = {
    protocol: FORUM.protocol,
    protocolPath: 'thread/post',
    contextId: thread.message.contextId,
  };
  const requests = await Promise.all([
    ...[...records].map((recordId) => owner.read(recordId)),
    owner.signed(ProtocolsQuery),
    owner.query({ protocol: FORUM.protocol }),
    owner.query(plain, { dateSort: 'createdDescending' }),
    owner.query({ tags: { votes: { gte: 4 } } }),
    owner.query({ tags: { places: '東京' } }),
    owner.query({ tags: { topic: { startsWith: 'fi' } } }),
    member.query(posts, asMember),
    member.read(post.message.recordId, asMember),
    stranger.query(plain),
    stranger.read(post.message.recordId),
  ]);
  const exchanges = [];
  for (const { message } of requests) {
    const { data, ...reply } = await send(url, did, { message });
    exchanges.push({ message, reply, dataHash: data && sha256(data) });
  }
  return { cursor, log: (await send(url, did, await owner.log())).entries, exchanges };
}

/**
 * Cuts each kind of change off after 0, 1, 2… writes to the store, until one gets through. Returns each
 * record's messages, of which the last is the one that was cut off.
 */
export async function fillDamagedTenant(url, allowWrites) {
  const dave = actor('dave');
  const by = messagesBy(dave, now);
  await sendAccepted(url, dave.did, await by.configure(FORUM));
  let count = 0;
  const data = (size = 40) => dataOf(`v${++count}`, size);
  const withEdits = async (size, edits) => {
    const changes = [await by.write(data(size))];
    while (changes.length <= edits) changes.push(await by.edit(changes.at(-1), data(size)));
    return changes;
  };
  const kinds = {
    'first write': () => withEdits(LARGE, 0),
    'first edit': () => withEdits(40, 1),
    'second edit': () => withEdits(LARGE, 2),
    async delete() {
      const [first] = await withEdits(LARGE, 0);
      return [first, await by.remove(first)];
    },
    async prune() {
      const thread = await by.write(data(), inForum('thread'));
      const post = await by.write(data(), inForum('thread/post', thread));
      return [thread, post, await by.remove(thread, { prune: true })];
    },
  };

  const stories = [];
  const tell = (kind, changes) =>
    stories.push({
      kind,
      changes: changes.map(({ message, data }) => ({ message, label: data && /^\w+/.exec(data)[0] })),
    });
  for (const [kind, make] of Object.entries(kinds)) {
    for (let writes = 0, isWhole = false; !isWhole; writes++) {
      const changes = await make();
      for (const change of changes.slice(0, -1)) await sendAccepted(url, dave.did, change);
      await allowWrites(writes);
      isWhole = (await send(url, dave.did, changes.at(-1))).status.code === 202;
      await allowWrites(undefined);
      tell(`${kind}, after ${writes} writes`, changes);
    }
  }

  // Three versions side by side: an edit is cut off once
  // it is stored, and so is the delete that follows it.
  const changes = await withEdits(40, 1);
  changes.push(await by.remove(changes[0]));
  await sendAccepted(url, dave.did, changes[0]);
  for (const [index, change] of changes.slice(1).entries()) {
    await allowWrites(2 + index);
    await send(url, dave.did, change);
  }
  await allowWrites(undefined);
  tell('edit and delete', changes);
  return stories;
}
