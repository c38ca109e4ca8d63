import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Message } from '@tbd54566975/dwn-sdk-js';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { MODULES } from '../../../server/modules.ts';
import { discardExpiredBlobs } from '../../../server/store/blobs.ts';
import { openDatabase } from '../../../server/store/open.ts';
import { storedTerm } from '../../../server/store/rows.ts';
import { createUser, openSocket, STORES, send, useServers } from './support.ts';

const world = useServers();
const protocol = 'https://server.test/chat';
const CHAT = {
  protocol,
  published: true,
  types: { thread: {}, member: {}, post: {} },
  structure: {
    thread: { member: { $role: true }, post: { $actions: [{ role: 'thread/member', can: ['create'] }] } },
  },
};

it('stores terms in the order that JavaScript gives them', () => {
  const unit = fc.constantFrom('\0', '\x01', '\x1f', ' ', 'a', '}', '~', 'é', '\ud83d', '\uffff');
  const term = fc.array(unit, { maxLength: 4 }).map((units) => units.join(''));
  const isInOrder = (a, b) =>
    Buffer.compare(Buffer.from(storedTerm(a)), Buffer.from(storedTerm(b))) < 0 === a < b;
  fc.assert(fc.property(term, term, isInOrder), { seed: 1, numRuns: 2000 });
});

describe.each(STORES)('on %s', (kind) => {
  let [store, server] = [];
  beforeAll(async () => {
    store = await world.newStore(kind);
    server = await world.serve(store);
  });

  it('finds role holders, contexts, prefixes and long tags, whatever the collation', async () => {
    const [owner, guest] = [await createUser(), await createUser()];
    const thread = await owner.write('t', { protocol, protocolPath: 'thread' });
    const inThread = { protocol, parentContextId: thread.message.contextId };
    const role = owner.write('m', { ...inThread, protocolPath: 'thread/member', recipient: guest.did });
    for (const entry of [owner.make('ProtocolsConfigure', { definition: CHAT }), thread, role]) {
      expect((await owner.send(server, entry)).code).toBe(202);
    }
    const post = await guest.write('p', {
      ...inThread,
      protocolPath: 'thread/post',
      protocolRole: 'thread/member',
    });
    expect((await send(server, owner.did, post)).code).toBe(202);
    const long = randomBytes(1500).toString('hex');
    for (const title of ['ab', 'ab c', 'ab-z', 'ab🛒', 'ab\0', 'Ab', 'a b', long]) {
      expect((await owner.send(server, owner.write('n', { tags: { title } }))).code).toBe(202);
    }
    const count = async (filter) =>
      (await owner.send(server, owner.make('RecordsQuery', { filter }))).entries.length;
    expect(await count({ protocol, contextId: thread.message.contextId })).toBe(3);
    expect(await count({ tags: { title: { startsWith: 'ab' } } })).toBe(long.startsWith('ab') ? 6 : 5);
    expect(await count({ tags: { title: long } })).toBe(1);
  });

  it('lists the whole log for a cursor of the published server, and the rest for its own', async () => {
    const user = await createUser();
    await user.send(server, user.write('one'));
    const { cursor } = await user.log(server);
    await user.send(server, user.write('two'));
    expect((await user.log(server, cursor)).entries).toHaveLength(1);
    for (const value of ['01JFZ3V9Q8X4T6M2K7B5N0C1DE', 2_000_000_000]) {
      expect((await user.log(server, { ...cursor, value })).entries).toHaveLength(2);
    }
  });

  it('keeps no data of a refused write, and drops replaced data in time', async () => {
    const user = await createUser();
    const record = await user.write(randomBytes(600_000));
    const edit = await user.edit(record, randomBytes(262_144));
    expect((await user.send(server, { ...record, data: randomBytes(600_000) })).code).toBe(400);
    for (const entry of [record, edit]) expect((await user.send(server, entry)).code).toBe(202);
    const database = await openDatabase({ dataDir: store.dataDir, databaseUrl: store.flags[1] }, MODULES);
    const chunks = async () =>
      (await database.reader.selectFrom('dwn_chunks').select('number').execute()).length;
    expect(await chunks()).toBe(4);
    await discardExpiredBlobs(database.writer, Date.now() + 3_600_000);
    expect(await chunks()).toBe(1);
    await database.close();
    expect((await user.read(server, record)).data.equals(edit.data)).toBe(true);
  });

  it.runIf(process.platform === 'linux')('moves 100 MB in and out in under 100 MB of memory', async () => {
    const memory = (name) =>
      1024 * new RegExp(`${name}:\\s+(\\d+)`).exec(readFileSync(`/proc/${server.pid}/status`))[1];
    const user = await createUser();
    const record = await user.write(Buffer.alloc(100e6, 'data'));
    const before = memory('VmRSS');
    expect((await user.send(server, record)).code).toBe(202);
    expect((await user.read(server, record)).data.equals(record.data)).toBe(true);
    expect(memory('VmHWM') - before).toBeLessThan(100e6);
    await world.admin(store, 'remove', user.did);
  });

  it('lists, backs up and removes tenants while it runs', async () => {
    const [leaver, stayer] = [await createUser(), await createUser()];
    const [gone, kept] = [await leaver.write(randomBytes(50_000)), await stayer.write('kept')];
    await Promise.all([leaver.send(server, gone), stayer.send(server, kept)]);
    expect(JSON.parse(await world.admin(store, 'tenants', '--json'))).toContainEqual(
      expect.objectContaining({
        did: leaver.did,
        messages: 1,
        bytes: 50_000 + JSON.stringify(gone.message).length,
      }),
    );
    const file = join(store.dataDir, 'copy');
    await world.admin(store, 'backup', file);
    expect(statSync(file).mode & 0o77).toBe(0);
    await world.admin(store, 'remove', leaver.did);
    expect((await leaver.read(server, gone)).code).toBe(404);
    expect((await leaver.log(server)).entries).toEqual([]);
    expect((await stayer.read(server, kept)).code).toBe(200);

    const restored = await world.newStore(kind);
    if (kind === 'SQLite') copyFileSync(file, join(restored.dataDir, 'dwn.sqlite'));
    else world.postgres.restore(file, restored.flags[1]);
    expect((await leaver.read(await world.serve(restored), gone)).data.equals(gone.data)).toBe(true);
  });

  it.each(['SIGTERM', 'SIGKILL'])(
    'keeps every answered edit through %s with a socket open',
    async (signal) => {
      const user = await createUser();
      const { socket, subscribe } = await openSocket(server);
      await subscribe(user);
      const closed = once(socket, 'close');
      let [answers, exit] = [0];
      async function editUntilStopped(size) {
        const versions = [await user.write(randomBytes(size))];
        while ((await user.send(server, versions.at(-1)).catch(() => ({}))).code === 202) {
          if (++answers === 24) exit = { at: Date.now(), code: server.stop(signal) };
          versions.push(await user.edit(versions.at(-1), randomBytes(size)));
        }
        return versions.slice(-2);
      }
      const records = await Promise.all([100, 100, 40_000, 40_000].map(editUntilStopped));
      expect(await exit.code).toBe(signal === 'SIGTERM' ? 0 : null);
      expect(Date.now() - exit.at).toBeLessThan(5000);
      expect((await closed)[0]).toBe(signal === 'SIGTERM' ? 1001 : 1006);
      server = await world.serve(store);
      const { entries } = await user.log(server);
      for (const versions of records) {
        const { data, entry } = await user.read(server, versions[0]);
        expect(versions.some((version) => version.data.equals(data))).toBe(true);
        const { initialWrite: _, ...message } = entry.recordsWrite;
        expect(entries).toContain(await Message.getCid(message));
      }
    },
  );
});
