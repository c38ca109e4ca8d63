// One suite for any implementation of `@web5/api`'s `dwn`. Each scenario gives plain data, free of ids and times.

export const forumProtocol = (protocol) => ({
  protocol,
  published: true,
  types: { thread: { schema: 'https://forum.test/thread' }, member: {}, post: {} },
  structure: {
    thread: {
      $actions: [{ role: 'thread/member', can: ['read', 'query', 'subscribe'] }],
      member: { $role: true },
      post: {
        $actions: [
          { role: 'thread/member', can: ['create', 'update', 'delete', 'read', 'query', 'subscribe'] },
        ],
      },
    },
  },
});

/** The friend's side: a thread on their server, with the subject as a member and one edited post. */
export async function hostThread({ dwn, did }, definition, member) {
  const { protocol } = definition;
  await (await dwn.protocols.configure({ message: { definition } })).protocol.send(did);
  const write = async (data, message) => {
    const { record } = await dwn.records.create({ data, message: { protocol, ...message } });
    return record;
  };
  const thread = await write('hosted', { protocolPath: 'thread', schema: definition.types.thread.schema });
  const parentContextId = thread.contextId;
  const role = await write('in', { protocolPath: 'thread/member', parentContextId, recipient: member });
  const post = await write('draft', { protocolPath: 'thread/post', parentContextId });
  await post.update({ data: 'welcome '.repeat(5000) });
  for (const record of [thread, role, post]) await record.send(did);
  return { did, contextId: thread.contextId, postId: post.id };
}

const code = ({ status }) => status.code;
const texts = (records) => Promise.all(records.map((record) => record.data.text()));

export function scenarios({ dwn, did, definition, friend }) {
  const { protocol } = definition;
  const asThread = { protocol, protocolPath: 'thread', schema: definition.types.thread.schema };
  const asMember = { protocolRole: 'thread/member' };
  const friendsPosts = { protocol, protocolPath: 'thread/post', contextId: friend.contextId };
  const create = async (data, message) =>
    (await dwn.records.create({ data, message: { ...asThread, ...message } })).record;
  const read = (recordId, more) =>
    dwn.records.read({ ...more, message: { filter: { recordId }, ...more?.message } });
  const query = (filter, more) =>
    dwn.records.query({ message: { filter: { protocol, ...filter }, ...more } });
  const postToFriend = async (data) => {
    const message = { protocol, protocolPath: 'thread/post', parentContextId: friend.contextId, ...asMember };
    return (await dwn.records.create({ data, message, store: false })).record;
  };
  // A Record has no `delete` before 0.10.
  const remove = (record, options) =>
    record.delete?.(options) ?? dwn.records.delete({ message: { recordId: record.id, ...options } });
  const who = (author) => ({ [did]: 'me', [friend.did]: 'friend' })[author];

  return {
    async protocols() {
      const configured = await dwn.protocols.configure({ message: { definition } });
      const filter = { protocol };
      const mine = await dwn.protocols.query({ message: { filter } });
      const theirs = await dwn.protocols.query({ from: friend.did, message: { filter } });
      return {
        codes: [configured, await configured.protocol.send(did), mine, theirs].map(code),
        types: [...mine.protocols, ...theirs.protocols].map((found) =>
          Object.keys(found.definition.types).sort(),
        ),
      };
    },

    async 'kinds of data'() {
      const values = [
        'héllo',
        { a: [1] },
        new Uint8Array([0, 255]),
        new Blob(['<p>'], { type: 'text/html' }),
      ];
      const found = [];
      for (const value of values) {
        const { record } = await read((await create(value)).id);
        found.push([
          record.dataFormat,
          [...(await record.data.bytes())].length,
          (await record.data.blob()).type,
        ]);
      }
      const { record } = await read((await create({ a: [1] })).id);
      let streamed = 0;
      for await (const chunk of await record.data.stream()) streamed += chunk.length;
      return { found, streamed, json: await record.data.json() };
    },

    async 'large data, here and at a friend'() {
      const written = await create('first', { tags: { set: 'large' } });
      await written.update({ data: 'large '.repeat(10_000) });
      const { record } = await read(written.id);
      const { records } = await query({ tags: { set: 'large' } });
      const theirs = await read(friend.postId, { from: friend.did, message: asMember });
      return {
        lengths: (await texts([record, ...records, theirs.record])).map((text) => text.length),
        authors: [who(record.author), who(theirs.record.author)],
        knowsFirstWrite: record.initialWrite.descriptor.dataSize,
      };
    },

    async properties() {
      const record = await create('x', { tags: { n: 1 }, published: true, recipient: friend.did });
      const json = JSON.parse(JSON.stringify(record));
      return {
        members: Object.keys(json).sort().join(' '),
        values: [
          who(record.author),
          who(record.creator),
          who(record.recipient),
          record.tags,
          record.dataSize,
        ],
        agree: [record.id, record.contextId, record.rawMessage.recordId].every((id) => id === json.recordId),
        dataCid: record.dataCid,
      };
    },

    async 'update and delete'() {
      const record = await create('one', { tags: { state: 'new' } });
      const codes = [
        await record.update({ data: 'two', published: true }),
        await record.update({ tags: {} }),
      ];
      const { record: again } = await read(record.id);
      const seen = [
        await again.data.text(),
        again.tags ?? null,
        again.published,
        again.dateModified > again.dateCreated,
      ];
      const immutable = await outcomeOf(record.update({ schema: 'https://other.test' }));
      codes.push(
        await again.delete(),
        await read(record.id),
        await dwn.records.delete({ message: { recordId: record.id } }),
      );
      const revived = await outcomeOf(again.update({ data: 'three' }));
      return {
        codes: codes.map(code),
        seen,
        deleted: [again.deleted, again.protocolPath, again.dataCid ?? null],
        refusals: [/immutable/.test(immutable), /revive/.test(revived)],
      };
    },

    async 'queries with cursors'() {
      for (const rank of [1, 2, 3, 4, 5]) await create(`r${rank}`, { tags: { set: 'paged', rank } });
      const tags = { set: 'paged' };
      const pages = [];
      for (let cursor, more = true; more; more = cursor) {
        const page = await query(
          { tags },
          { dateSort: 'createdDescending', pagination: { limit: 2, cursor } },
        );
        pages.push(await texts(page.records));
        cursor = page.cursor;
      }
      const { records } = await query({ tags: { ...tags, rank: { gte: 2, lt: 4 } } });
      const cursor = await records[1].paginationCursor('createdAscending');
      const after = await query({ tags }, { pagination: { cursor } });
      return { pages, ranged: await texts(records), after: await texts(after.records) };
    },

    async 'nested records'() {
      const thread = await create('parent');
      const asPost = { protocol, protocolPath: 'thread/post' };
      const { record } = await dwn.records.create({
        data: 'a',
        message: { ...asPost, parentContextId: thread.contextId },
      });
      const orphan = await dwn.records.create({ data: 'b', message: asPost });
      const updated = await record.update({ data: 'edited' });
      const children = await texts((await query({ parentId: thread.id })).records);
      const pruned = await remove(thread, { prune: true });
      return {
        codes: [orphan, updated, pruned, await read(record.id)].map(code),
        nested: record.parentId === thread.id && record.contextId === `${thread.id}/${record.id}`,
        children,
      };
    },

    async 'records outside any protocol'() {
      const schema = `${protocol}/loose`;
      const { record } = await dwn.records.write({ data: 'loose', message: { schema } });
      const updated = await record.update({ data: 'looser' });
      const found = await texts((await dwn.records.query({ message: { filter: { schema } } })).records);
      return { found, codes: [updated, await remove(record), await read(record.id)].map(code) };
    },

    async subscribe() {
      const heard = inbox();
      const subscriptionHandler = (record) =>
        heard.push([record.deleted, record.protocolPath, who(record.author)]);
      const { status, subscription } = await dwn.records.subscribe({
        message: { filter: asThread },
        subscriptionHandler,
      });
      const record = await create('live');
      await record.update({ data: 'livelier' });
      await record.delete();
      await heard.first(3);
      await subscription.close();
      await read((await create('unheard')).id);
      return { status: status.code, heard: heard.items };
    },

    async 'store: false, then store and send'() {
      const { record } = await dwn.records.create({ data: 'later', message: asThread, store: false });
      const codes = [await read(record.id), await record.store(), await record.store(), await record.send()];
      const remote = await read(record.id, { from: did });
      return { codes: codes.map(code), text: await remote.record.data.text() };
    },

    async "a role on a friend's DWN"() {
      const from = friend.did;
      const heard = inbox();
      const { subscription } = await dwn.records.subscribe({
        from,
        message: { filter: friendsPosts, ...asMember },
        subscriptionHandler: (record) => heard.push([record.deleted, who(record.author)]),
      });
      const [post, doomed] = [await postToFriend('mine'), await postToFriend('doomed')];
      const codes = [
        await post.send(from),
        await post.update({ data: 'edited', store: false, ...asMember }),
        await post.send(from),
      ];
      codes.push(
        await doomed.send(from),
        await dwn.records.delete({ from, message: { recordId: doomed.id, ...asMember } }),
      );
      const asStranger = await dwn.records.query({ from, message: { filter: friendsPosts } });
      const { records } = await dwn.records.query({ from, message: { filter: friendsPosts, ...asMember } });
      const posts = await Promise.all(
        records.map(async (record) => [who(record.author), (await record.data.text()).length]),
      );
      codes.push(
        await read(friend.postId, { from }),
        await post.delete({ store: false }),
        await post.send(from),
      );
      // The engine tells only a DWN's owner of deletes.
      const events = await heard.first(3);
      await subscription.close();
      return { codes: codes.map(code), asStranger: await texts(asStranger.records), posts, events };
    },

    async import() {
      const fetchOne = async (recordId) =>
        (await read(recordId, { from: friend.did, message: asMember })).record;
      const filter = { protocol, protocolPath: 'thread/post', contextId: friend.contextId };
      const found = await dwn.records.query({ from: friend.did, message: { filter, ...asMember } });
      const [post] = found.records;
      // A stock Record gives its data once, and forgets the role that it would need to fetch it again.
      const codes = [await (await fetchOne(friend.contextId)).store()];
      codes.push(await (await fetchOne(friend.contextId)).import(), await post.import());
      const { record } = await read(post.id);
      return {
        codes: codes.map(code),
        kept: [
          who(record.author),
          (await record.data.text()).length,
          Boolean(record.authorization.ownerSignature),
        ],
      };
    },
  };
}
