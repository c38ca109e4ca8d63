import { IDBDatabase, IDBFactory } from 'fake-indexeddb';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { reportOf } from '../../../lib/base/errors.ts';
import { baseServices } from '../../support/base-services.ts';
import { notesDevice } from '../replica/support.ts';

let opened;

beforeEach(() => {
  opened = vi.spyOn(IDBDatabase.prototype, 'transaction');
});
afterEach(() => vi.restoreAllMocks());

async function durabilityOf(work) {
  opened.mockClear();
  await work();
  return opened.mock.calls.filter(([, mode]) => mode === 'readwrite').map((call) => call[2].durability);
}

it.each([
  ['put', (table, row) => ({ table, rows: [row] })],
  ['worked out', (table, row) => ({ tables: [table], run: () => table.put(row) })],
])(
  'flushes a record together with the note, %s, that it must be sent, and its removal not',
  async (_, work) => {
    const { owner, store, replica, db } = await notesDevice();
    replica.duringCommit(([{ cid }]) => work(db.syncOutbox, { link: 1, cid }));
    expect(await durabilityOf(() => store(owner.write('a')))).toEqual(['strict']);
    expect(await durabilityOf(() => db.syncOutbox.clear())).toEqual(['relaxed']);
  },
);

it.each(['vault', 'wrappedKeys', 'identities', 'exchanges', 'connections', 'syncConflicts', 'settings'])(
  'flushes a change of %s',
  async (table) => {
    const { db } = baseServices();
    await db.open();
    expect(await durabilityOf(() => db[table].clear())).toEqual(['strict']);
  },
);

// The errors below are Chromium's on a disk that has no room.
it('names the disk while the database cannot be opened, and opens it once it can', async () => {
  const { db } = baseServices();
  vi.spyOn(IDBFactory.prototype, 'open').mockImplementation(() => {
    throw new DOMException('Internal error opening backing store for indexedDB.open.', 'UnknownError');
  });
  expect((await db.settings.count().catch(reportOf)).message).toMatch(/disk is full/);
  vi.restoreAllMocks();
  await vi.waitFor(async () => expect(await db.settings.count()).toBe(0), { timeout: 20_000 });
});

it('names the disk for a failed file, and for no other error', () => {
  const blobFault = new DOMException('Failed to write blobs (IOError)', 'DataError');
  expect(reportOf(blobFault).message).toMatch(/disk is full/);
  for (const other of [new DOMException('Not a key', 'DataError'), new Error('The server had an IO error')])
    expect(reportOf(other).message).toContain(`an unexpected error (${other.name})`);
});
