import { IDBDatabase } from 'fake-indexeddb';
import { afterEach, expect, it, vi } from 'vitest';
import { createDevice, NOTE, NOTES, notesDevice } from './support.ts';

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
