import { Dexie } from 'dexie';
import { describe, expect, it } from 'vitest';
import { eventRowOf } from '../../../lib/features/replica/store/events.ts';
import { listIds } from '../../../lib/features/replica/store/listing.ts';
import { idsInRange } from '../../../lib/features/replica/store/tag-values.ts';
import { termsOf } from '../../../lib/protocols/dwn/store/terms.ts';
import { leaveRowsSealed } from '../../../lib/runtime/database/sealing/layer.ts';
import { SCHEMA } from '../../support/base-services.ts';
import { createDevice, LARGE, NOTE, notesDevice, textOf } from '../replica/support.ts';

const TABLES = ['dwnMessages', 'dwnEvents', 'dwnData'];
const NEWEST = { by: 'dateCreated', descending: true };

const asStored = (db, table) =>
  db.transaction('r', table, () => {
    leaveRowsSealed();
    return db.table(table).toArray();
  });

/** Every text and every byte of the tables, as a thief of the disk would see them. */
async function onDisk(db) {
  async function flatten(value) {
    if (value instanceof Blob) return Buffer.from(await value.arrayBuffer()).toString('latin1');
    if (value instanceof Uint8Array) return Buffer.from(value).toString('latin1');
    if (typeof value !== 'object' || !value) return String(value);
    return (await Promise.all(Object.entries(value).flat().map(flatten))).join(' ');
  }
  return flatten(await Promise.all(TABLES.map((table) => asStored(db, table))));
}

const SECRETS = [
  'Zanzibar',
  Buffer.from('The plan').toString('base64url').slice(0, 8),
  'notes.example',
  'xxxxxxxxxx',
];
async function secretsOnDisk(db) {
  const stored = await onDisk(db);
  return SECRETS.filter((secret) => stored.includes(secret));
}

async function filledDevice(count) {
  const device = await notesDevice();
  const { owner, store } = device;
  const note = (text, place) => store(owner.write(text, { ...NOTE, tags: { place } }));
  await Promise.all(
    Array.from({ length: count }, (_, at) => note(`The plan ${at}`, at % 2 ? 'Oslo' : 'Zanzibar')),
  );
  await note(LARGE, 'Zanzibar');
  await note(`${LARGE}!`, 'Oslo');
  return device;
}

async function textsTagged({ replica }, owner, place) {
  const found = await replica.find(owner.did, { protocol: NOTE.protocol, tags: { place } });
  return (await Promise.all(found.map(({ data }) => textOf(data)))).sort();
}

it('leaves no data, tag value or protocol on disk, and still finds records by their tags', async () => {
  const device = await filledDevice(4);
  expect(await secretsOnDisk(device.db)).toEqual([]);
  expect(await textsTagged(device, device.owner, 'Zanzibar')).toEqual(['The plan 0', 'The plan 2', LARGE]);
  expect(await textsTagged(device, device.owner, { startsWith: 'Os' })).toEqual([
    'The plan 1',
    'The plan 3',
    `${LARGE}!`,
  ]);
});

it('reads the rows again for a range of tag values after a lock, and then follows their changes', async () => {
  const device = await filledDevice(0);
  const { db, owner, store } = device;
  const note = (text, place) => store(owner.write(text, { ...NOTE, tags: { place } }));
  const range = { tenant: owner.did, field: 'tag.place', from: 'sB', to: 'sC' };
  const within = (budget) =>
    db.transaction('r', db.dwnMessages, ({ dwnMessages }) => idsInRange(db, dwnMessages, range, budget));
  const first = await note('first', 'Bergen');
  await Promise.all(Array.from({ length: 30 }, (_, at) => note(`other ${at}`, 'Oslo')));
  expect([await within(1), (await within(100)).length, (await within(1)).length]).toEqual([undefined, 1, 1]);
  await store(owner.edit(first, 'moved', { tags: { place: 'Oslo' } }));
  await note('second', 'Bodø');
  const { entries } = await device.send(
    owner.query(
      { protocol: NOTE.protocol, tags: { place: { startsWith: 'B' } } },
      { pagination: { limit: 3 } },
    ),
  );
  expect(entries.map(({ descriptor }) => descriptor.tags.place)).toEqual(['Bodø']);
  await db.sealing.close();
  await expect(within(100)).rejects.toMatchObject({ code: 'locked' });
});

it('opens, with a pass, the records that it names and no other', async () => {
  const { db, replica, owner, store } = await notesDevice();
  const [sent, other] = [await store(owner.write(LARGE)), await store(owner.write('private'))];
  const cidOf = async ({ message }) => (await replica.latest(owner.did, message.recordId)).cid;
  const cids = [await cidOf(sent), await cidOf(other)];
  db.sealing.onClose(async (issue) =>
    db.sealing.admit(issue([], await replica.sealedRowsOf(owner.did, [cids[0]]))),
  );
  await db.sealing.close();
  expect(await textOf((await replica.read(owner.did, cids[0])).data)).toBe(LARGE);
  await expect(replica.read(owner.did, cids[1])).rejects.toMatchObject({ code: 'locked' });
  await expect(store(owner.write('more'))).rejects.toMatchObject({ code: 'locked' });
});

describe('a database that was stored in clear', () => {
  /** The device's records in a database of the first version. Resolves to its name. */
  async function releasedCopyOf({ db, replica, owner }) {
    const old = new Dexie(crypto.randomUUID());
    const stores = Object.fromEntries(TABLES.map((table) => [table, SCHEMA.tables[table].indexes]));
    old.version(1).stores({ settings: 'key', ...stores });
    const messages = await db.dwnMessages.toArray();
    await old.dwnMessages.bulkPut(
      messages.map(({ run, ...row }) => ({ ...row, terms: termsOf(row.tenant, row.cid, row.indexes) })),
    );
    // That version has a row for each event.
    await old.dwnEvents.bulkPut(messages.map((row, at) => eventRowOf([{ ...row, position: at + 1 }])));
    for (const { key } of await db.dwnData.toArray()) {
      const [{ data }] = await replica.find(owner.did, { recordId: key.slice(12).split('/')[0] });
      await old.dwnData.put({ key, content: data });
    }
    old.close();
    return old.name;
  }

  it('is whole and usable after each step of its sealing, with a new worker for each', async () => {
    const source = await filledDevice(130);
    const { owner } = source;
    const name = await releasedCopyOf(source);
    const expected = await textsTagged(source, owner, 'Zanzibar');
    const shown = [];
    for (let isLeft = true; isLeft; ) {
      const device = createDevice(owner, { name });
      const { db } = device;
      if (shown.length === 0) expect(await secretsOnDisk(db)).toEqual(SECRETS);
      const text = `written at step ${shown.length}`;
      await device.store(owner.write(text, { ...NOTE, tags: { place: 'Zanzibar' } }));
      expected.push(text);
      shown.push(await db.oldRows.progress());
      isLeft = await db.oldRows.sealSome();
      expect(await textsTagged(device, owner, 'Zanzibar')).toEqual(expected.toSorted());
      const within = [{ tags: { place: 'Zanzibar' } }];
      expect(await listIds(db, owner.did, { within }, NEWEST)).toHaveLength(expected.length);
      db.close();
    }
    const { db } = createDevice(owner, { name });
    expect(await secretsOnDisk(db)).toEqual([]);
    expect([await db.oldRows.progress(), db.oldRows.mayExist()]).toEqual([undefined, false]);
    expect(shown.length).toBeGreaterThan(8);
    expect([shown[0], shown.at(-1)]).toEqual([
      { done: 0, total: 268 },
      { done: 268, total: 268 },
    ]);
  });

  it('does not bring back a record that is deleted while its data is being encrypted', async () => {
    const source = await filledDevice(0);
    const { owner } = source;
    const device = createDevice(owner, { name: await releasedCopyOf(source) });
    const records = await device.replica.find(owner.did, { protocol: NOTE.protocol });
    const deletes = await Promise.all(records.map((record) => owner.delete(record)));
    while ((await device.db.settings.get('sealing.pending')).value.tables[0] !== 'dwnData')
      await device.db.oldRows.sealSome();
    await Promise.all([device.db.oldRows.sealSome(), ...deletes.map(device.store)]);
    while (await device.db.oldRows.sealSome());
    expect(await device.db.dwnData.count()).toBe(0);
  });
});
