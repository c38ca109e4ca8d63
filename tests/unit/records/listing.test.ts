import { beforeAll, expect, it } from 'vitest';
import { listIds } from '../../../lib/features/replica/store/listing.ts';
import { createPerson, NOTE, NOTES, notesDevice } from '../replica/support.ts';

const SCHEMA = 'https://schema.example/Song';
const at = (year) => `${year}-01-01T00:00:00.000000Z`;
const OLDEST = { by: 'dateCreated', descending: false };

let device;

async function names(selection, order = OLDEST, limit = undefined) {
  const { db, owner } = device;
  const rows = await db.dwnMessages.bulkGet(await listIds(db, owner.did, selection, order, limit));
  return rows.map(({ json }) => JSON.parse(json).descriptor.tags.name).join(' ');
}

beforeAll(async () => {
  device = await notesDevice();
  const { owner, store, replica } = device;
  const options = (name, year, { tags, ...place }) => ({
    ...place,
    tags: { name, ...tags },
    dateCreated: at(year),
    messageTimestamp: at(year),
  });
  const write = (size, ...rest) => store(owner.write('x'.repeat(size), options(...rest)));
  await write(9, 'song', 2003, { schema: SCHEMA });
  await store(owner.edit(await write(1, 'edited', 2001, NOTE), 'x'.repeat(50), { tags: { name: 'edited' } }));
  await write(100, 'note', 2002, { ...NOTE, schema: SCHEMA });
  await write(10, 'marked', 2004, { tags: { site: 'a' } });
  await store(owner.delete(await write(1, 'deleted', 2005, NOTE)));
  const other = await createPerson();
  await replica.process(other.did, await other.write('x', options('foreign', 2006, {})));
});

it("lists one identity's current records in each order", async () => {
  expect(await names({})).toBe('edited note song marked');
  expect(await names({}, { by: 'dateCreated', descending: true }, 2)).toBe('marked song');
  expect(await names({}, { by: 'messageTimestamp', descending: true })).toBe('edited marked song note');
  expect(await names({}, { by: 'dataSize', descending: true })).toBe('note edited marked song');
});

it('narrows them to a selection, also where the first few lie outside it', async () => {
  const protocol = [{ protocol: NOTES.protocol }];
  const ofApp = [
    { protocol: null, schema: SCHEMA },
    { protocol: null, tags: { site: 'a' } },
  ];
  expect(await names({ within: protocol })).toBe('edited note');
  expect(await names({ within: protocol }, { by: 'dataSize', descending: true })).toBe('note edited');
  expect(await names({ within: ofApp })).toBe('song marked');
  expect(await names({ without: protocol }, OLDEST, 1)).toBe('song');
  expect(await names({ within: [] })).toBe('');
});
