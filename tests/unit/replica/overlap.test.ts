// The writer judges one group while the one before it goes to disk.
import { IDBDatabase, IDBObjectStore } from 'fake-indexeddb';
import { afterEach, expect, it, vi } from 'vitest';
import { createWriter } from '../../../lib/features/replica/writer.ts';
import { prepareChanges } from '../../../lib/protocols/dwn/change.ts';
import { NOTE, notesDevice, resolver, SERVER } from './support.ts';

const { put } = IDBObjectStore.prototype;

afterEach(() => vi.restoreAllMocks());

async function notesWriter() {
  const { owner, db, tasks, replica } = await notesDevice();
  const writer = createWriter(db, tasks);
  const told = [];
  writer.onCommit(({ message }) => told.push(message));
  const prepare = (entries, source) => prepareChanges(owner.did, entries, { resolver, source });
  const write = async (changes) => (await writer.write(changes)).map(({ code }) => code);
  const count = async () => (await replica.cids(owner.did)).length - 1;
  return { owner, writer, told, prepare, write, count };
}

/** Calls `meanwhile` as the next commit begins, and has that commit fail if asked to. */
function duringNextCommit(meanwhile, { fails }) {
  return new Promise((resolve) => {
    vi.spyOn(IDBObjectStore.prototype, 'put').mockImplementationOnce(function (row) {
      const request = put.call(this, row);
      if (fails) request.addEventListener('success', () => this.transaction._abort('UnknownError'));
      resolve(meanwhile());
      return request;
    });
  });
}

it.each([
  [false, [202], 2],
  [true, [400], 0],
])('takes a child only if its parent’s commit went through (it fails: %s)', async (fails, codes, stored) => {
  const { owner, prepare, write, told, count } = await notesWriter();
  const note = await owner.write('note');
  const place = { ...NOTE, protocolPath: 'note/comment', parentContextId: note.message.contextId };
  const [parent, child] = await prepare([note, await owner.write('comment', place)], SERVER);
  const second = duringNextCommit(() => write([child]), { fails });
  const [first] = await Promise.allSettled([write([parent])]);
  expect(first.status).toBe(fails ? 'rejected' : 'fulfilled');
  expect(await second).toEqual(codes);
  expect([await count(), told.length]).toEqual([stored, stored]);
});

it('judges an edit again when the group before it had to be stored one by one', async () => {
  const { owner, prepare, write, told } = await notesWriter();
  const note = await owner.write('note');
  const changes = await prepare([note, await owner.write('other'), await owner.edit(note, 'edited')]);
  const edit = duringNextCommit(() => write([changes[2]]), { fails: true });
  expect(await Promise.all([write([changes[0]]), write([changes[1]]), edit])).toEqual([[202], [202], [202]]);
  expect(told).toEqual(changes.map(({ message }) => message));
});

it('refuses a copy of a record whose commit is still under way', async () => {
  const { owner, prepare, write, count } = await notesWriter();
  const changes = await prepare([await owner.write('note')]);
  const copy = duringNextCommit(() => write(changes), { fails: false });
  expect(await Promise.all([write(changes), copy])).toEqual([[202], [409]]);
  expect(await count()).toBe(1);
});

it('begins a pause only once the commit under way has been told', async () => {
  const { owner, writer, prepare, write, told } = await notesWriter();
  const changes = await prepare([await owner.write('note')]);
  const toldAtPause = duringNextCommit(() => writer.pause(async () => told.length), { fails: false });
  await write(changes);
  expect(await toldAtPause).toBe(1);
});

it('reads nothing between the runs of a first sync, since a read would wait for the commit', async () => {
  const { owner, prepare, write } = await notesWriter();
  const createdIn = (year) => {
    const dateCreated = `${year}-01-01T00:00:00.000000Z`;
    return owner.write('note', { ...NOTE, dateCreated, messageTimestamp: dateCreated });
  };
  const runFrom = async (year) =>
    prepare(await Promise.all(Array.from({ length: 20 }, (_, at) => createdIn(year + at))), SERVER);
  await write(await prepare([await createdIn(2020)]));
  await write(await runFrom(1900));
  const [second, third] = [await runFrom(1920), await runFrom(1940)];
  const opened = vi.spyOn(IDBDatabase.prototype, 'transaction');
  expect((await Promise.all([write(second), write(third)])).flat()).toEqual(Array(40).fill(202));
  expect(opened.mock.calls.map(([, mode]) => mode)).toEqual(['readwrite', 'readwrite']);
  expect(await write(second)).toEqual(Array(20).fill(409));
});
