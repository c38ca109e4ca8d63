import { IDBIndex, IDBObjectStore } from 'fake-indexeddb';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { prefixOf } from '../../../lib/protocols/dwn/store/terms.ts';
import { createDevice, LARGE, NOTE, notesDevice, SERVER, textOf } from './support.ts';

const { put: realPut, delete: realDelete } = IDBObjectStore.prototype;
const fullDisk = () => new DOMException('No room.', 'QuotaExceededError');

afterEach(() => vi.restoreAllMocks());

async function contents(db) {
  const tables = [db.dwnMessages, db.dwnEvents, db.dwnData, db.dwnTasks, db.settings];
  return JSON.stringify(await Promise.all(tables.map((table) => table.toArray())));
}

/** Ends the transaction after its nth write, as the browser does to a worker that it stops. */
function stopAfterWrite(count) {
  let left = count;
  for (const [name, real] of [
    ['put', realPut],
    ['delete', realDelete],
  ]) {
    vi.spyOn(IDBObjectStore.prototype, name).mockImplementation(function (...input) {
      const request = real.apply(this, input);
      if (--left === 0) request.addEventListener('success', () => this.transaction.abort());
      return request;
    });
  }
}

/** Browsers find out at the commit, and abort the transaction. */
function leaveNoRoomForBlobs() {
  vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementation(function (row) {
    const request = realPut.call(this, row);
    if (row.ciphertextBlobs)
      request.addEventListener('success', () => this.transaction._abort('QuotaExceededError'));
    return request;
  });
}

describe('a stop after any one write', () => {
  it.each(['edit', 'prune'])(
    'leaves no trace of the %s, which a restarted wallet then takes',
    async (kind) => {
      const { owner, store, db } = await notesDevice();
      const first = await store(owner.write('first'));
      const note = await store(owner.edit(first, LARGE));
      await store(
        owner.write(LARGE, {
          ...NOTE,
          protocolPath: 'note/comment',
          parentContextId: note.message.contextId,
        }),
      );
      const change = await (kind === 'edit'
        ? owner.edit(note, `${LARGE}2`)
        : owner.delete(note, { prune: true }));
      const before = await contents(db);

      let stops = 0;
      for (;;) {
        const restarted = createDevice(owner, { name: db.name });
        const { settings } = restarted.db;
        restarted.replica.duringCommit(([{ cid }]) => ({
          tables: [settings],
          run: () => settings.put({ key: 'outbox', value: cid }),
        }));
        stopAfterWrite(stops + 1);
        const reply = await restarted.send(change).catch(() => undefined);
        if (reply) {
          expect(reply.status.code).toBe(202);
          expect(await settings.get('outbox')).toMatchObject({ value: restarted.commits[0].cid });
          break;
        }
        expect(restarted.commits).toEqual([]);
        expect(await contents(db)).toBe(before);
        stops++;
      }
      expect(stops).toBeGreaterThanOrEqual(8);
    },
  );
});

it.each([
  ['at once', 'settings', () => [{ key: 'outbox', value: () => {} }]],
  ['by the database', 'syncLinks', () => [1, 2].map((id) => ({ id, did: 'did:example:1', server: SERVER }))],
])('stores no new record whose note is refused %s', async (_, table, rows) => {
  const { owner, replica, send, db } = await notesDevice();
  const before = await contents(db);
  replica.duringCommit(() => ({ table: db[table], rows: rows() }));
  await expect(send(owner.write('a'))).rejects.toThrow();
  expect(await contents(db)).toBe(before);
});

describe('a full disk', () => {
  it('is named, keeps the old version, and costs a write at the same moment nothing', async () => {
    const { owner, store, send } = await notesDevice();
    const note = await store(owner.write('old'));
    const entries = [await owner.write('a'), await owner.edit(note, LARGE), await owner.write('b')];
    leaveNoRoomForBlobs();
    const [a, large, b] = await Promise.allSettled(entries.map((entry) => send(entry)));
    expect(large.reason).toMatchObject({
      code: 'unavailable',
      message: expect.stringMatching(/disk is full/),
    });
    expect([a, b].map(({ value }) => value.status.code)).toEqual([202, 202]);
    expect(await textOf((await send(owner.read(note))).data)).toBe('old');
  });

  it('stores neither a pulled batch nor the note that goes with it', async () => {
    const { owner, replica, db } = await notesDevice();
    const before = await contents(db);
    replica.duringCommit(() => ({ table: db.settings, rows: [{ key: 'outbox', value: 2 }] }));
    const entries = [await owner.write('a'), await owner.write(LARGE)];
    leaveNoRoomForBlobs();
    await expect(replica.applyPulled(owner.did, entries, { source: SERVER })).rejects.toThrow(/disk is full/);
    expect(await contents(db)).toBe(before);
  });

  it('is named when a hook meets it', async () => {
    const { owner, replica, send, db } = await notesDevice();
    const before = await contents(db);
    replica.duringCommit(() => ({ tables: [db.settings], run: () => Promise.reject(fullDisk()) }));
    await expect(send(owner.write('a'))).rejects.toThrow(/disk is full/);
    expect(await contents(db)).toBe(before);
  });
});

it('reports a failed read as a failure, and not as a refusal of the message', async () => {
  const { owner, store, send, replica } = await notesDevice();
  await store(
    owner.configure({
      protocol: 'https://club.example',
      published: false,
      types: { member: {} },
      structure: { member: { $role: true } },
    }),
  );
  const member = await owner.write('a', {
    protocol: 'https://club.example',
    protocolPath: 'member',
    recipient: owner.did,
  });
  // The engine looks for an earlier holder of the role, and only that lookup goes by the recipient.
  const byRecipient = prefixOf(owner.did, 'current', 'recipient', owner.did);
  const { getAll } = IDBIndex.prototype;
  vi.spyOn(IDBIndex.prototype, 'getAll').mockImplementation(function (...input) {
    if ((input[0].query ?? input[0]).lower.startsWith(byRecipient))
      throw new DOMException('Bad sector.', 'UnknownError');
    return getAll.apply(this, input);
  });
  await expect(replica.applyPulled(owner.did, [member], { source: SERVER })).rejects.toThrow(/Bad sector/);
  vi.restoreAllMocks();
  expect((await send(member)).status.code).toBe(202);
});
