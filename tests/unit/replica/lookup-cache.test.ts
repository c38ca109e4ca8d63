import { IDBDatabase, IDBIndex } from 'fake-indexeddb';
import { afterEach, expect, it, vi } from 'vitest';
import { createDevice, NOTE, NOTES, notesDevice, SERVER } from './support.ts';

afterEach(() => vi.restoreAllMocks());

const createdIn = (year) => {
  const dateCreated = `${year}-01-01T00:00:00.000000Z`;
  return { ...NOTE, dateCreated, messageTimestamp: dateCreated };
};

it('stores a new record in one transaction, and reads nothing for it', async () => {
  const opened = vi.spyOn(IDBDatabase.prototype, 'transaction');
  const { owner, store } = await notesDevice();
  await store(owner.write('first', createdIn(2001)));
  opened.mockClear();
  await store(owner.write('second', createdIn(2002)));
  expect(opened.mock.calls.map(([, mode]) => mode)).toEqual(['readwrite']);
});

it.each(['current', 'edited', 'deleted'])(
  'knows the newest record again when it is %s, also after a restart',
  async (state) => {
    const { owner, store, send, db } = await notesDevice();
    await store(owner.write('older', createdIn(2001)));
    const newest = await store(owner.write('newest', createdIn(2002)));
    if (state === 'edited') await store(owner.edit(newest, 'edited'));
    if (state === 'deleted') await store(owner.delete(newest));
    expect((await send(newest)).status.code).toBe(409);
    expect((await createDevice(owner, { name: db.name }).send(newest)).status.code).toBe(409);
  },
);

it('looks up no record of an older run, unless a stored one was created amid it', async () => {
  const { owner, store, replica } = await notesDevice();
  await store(owner.write('newest', createdIn(2020)));
  const runFrom = (year) =>
    Promise.all(Array.from({ length: 20 }, (_, at) => owner.write('old', createdIn(year + at))));
  const pull = async (entries) =>
    (await replica.applyPulled(owner.did, entries, { source: SERVER })).map(({ code }) => code);
  const reads = vi.spyOn(IDBIndex.prototype, 'getAll');
  expect(await pull(await runFrom(1980))).toEqual(Array(20).fill(202));
  expect(reads).not.toHaveBeenCalled();

  for (const [year, place] of [
    [1900, 0],
    [1930, 19],
  ]) {
    const run = await runFrom(year);
    await store(run[place]);
    await store(owner.delete(run[place]));
    expect(await pull(run)).toEqual(run.map((_, at) => (at === place ? 409 : 202)));
  }
});

it('takes one of two copies that come at once', async () => {
  const { owner, send } = await notesDevice();
  const note = await owner.write('a');
  const replies = await Promise.all([send(note), send(note)]);
  expect(replies.map(({ status }) => status.code)).toEqual([202, 409]);
});

it('judges a write by the definition as it is now', async () => {
  const { owner, store, send } = await notesDevice();
  await store(owner.write('a'));
  await store(owner.configure({ ...NOTES, types: { ...NOTES.types, note: { dataFormats: ['image/png'] } } }));
  expect((await send(owner.write('b'))).status.detail).toMatch(/IncorrectDataFormat/);
});
