import fc from 'fast-check';
import { beforeAll, expect, it } from 'vitest';
import { createRecordSearch } from '../../../lib/features/records/search/search.ts';
import { buildSegment, holdsAll, matchesIn } from '../../../lib/features/records/search/segment.ts';
import { listIds } from '../../../lib/features/replica/store/listing.ts';
import { memoryPlatform } from '../../support/platform.ts';
import { LARGE, NOTE, notesDevice } from '../replica/support.ts';

it('finds in a segment just what reading its rows finds', () => {
  const text = (units, minLength = 0, maxLength = 12) =>
    fc.string({ unit: fc.constantFrom(...units), minLength, maxLength });
  const row = fc.record({ content: text('ab/猫 \n'), types: text('ab/ ') });
  const rows = fc.uniqueArray(fc.tuple(fc.integer({ min: 256, max: 511 }), row), { selector: ([id]) => id });
  fc.assert(
    fc.property(rows, fc.array(text('ab/猫', 1, 3), { maxLength: 2 }), (entries, words) => {
      const expected = new Map(entries.map(([id, searchable]) => [id, holdsAll(searchable, words)]));
      expect(matchesIn(buildSegment(1, new Map(entries)), words)).toEqual(expected);
    }),
    { seed: 18, numRuns: 500 },
  );
});

it('holds a word that every row of a segment has', () => {
  const rows = new Map(Array.from({ length: 256 }, (_, id) => [id, { content: `all n${id}x`, types: '' }]));
  const found = [...matchesIn(buildSegment(0, rows), ['all', 'n255x'])].filter(([, isFound]) => isFound);
  expect(found).toEqual([[255, true]]);
});

let [device, search, written] = [];

const startSearch = (services) =>
  createRecordSearch({
    ...services,
    platform: memoryPlatform(),
    vault: { isUnlocked: async () => true, onLockChange() {} },
  });

async function find(typed) {
  const { db, owner } = device;
  const ids = await listIds(db, owner.did, {}, { by: 'dateCreated', descending: false });
  const { found, checked } = await search.search(owner.did, ids, typed);
  expect(checked).toBe(ids.length);
  return (await db.dwnMessages.bulkGet(found)).map(({ indexes }) => indexes['tag.name']);
}

beforeAll(async () => {
  device = await notesDevice();
  const { owner, store } = device;
  search = startSearch(device);
  const write = (name, text, dataFormat = 'text/plain') =>
    store(owner.write(text, { ...NOTE, dataFormat, tags: { name } }));
  written = {
    party: await write('party', JSON.stringify({ text: 'Jürgen’s birthday' }), 'application/json'),
    tokyo: await write('tokyo', '明日は東京で会議があります'),
    long: await write('long', `${LARGE} needle`),
    photo: await write('holiday', LARGE, 'image/png'),
  };
  await Promise.all(Array.from({ length: 255 }, (_, at) => write('filler', `entry ${at}`)));
  await write('latest', 'jurgen again');
  await search.buildIndex();
});

it('reads only the rows that the index does not cover', async () => {
  const [segment, ...others] = await device.db.searchSegments.toArray();
  // No row has the id 0, one is the protocol, and the long text is left out.
  expect([segment.covered.length, others]).toEqual([253, []]);
  expect(await find('needle')).toEqual(['long']);
  expect(await find('JÜRGEN')).toEqual(['party', 'latest']);
});

it.each([
  ["jurgen's  birth", ['party']],
  ['東京', ['tokyo']],
  ['holiday', ['holiday']],
  ['image/png', ['holiday']],
  ['text', []],
  ['note', []],
])('finds %s', async (typed, names) => expect(await find(typed)).toEqual(names));

it('finds a record by its id', async () =>
  expect(await find(written.tokyo.message.recordId)).toEqual(['tokyo']));

it('drops the words of a version with it, also while their segment is being built', async () => {
  const { db, owner, store } = device;
  const indexed = async () => (await db.searchSegments.toArray()).map(({ words }) => words).join();
  expect(await indexed()).toContain('birthday');
  await store(owner.edit(written.party, '{"text":"cancelled"}', { tags: { name: 'party' } }));
  expect(await indexed()).not.toContain('birthday');
  const deletion = await owner.delete(written.tokyo);
  await Promise.all([search.buildIndex(), store(deletion)]);
  expect(await indexed()).not.toContain('東京');
  await search.buildIndex();
  expect([await find('birthday'), await find('東京'), await find('cancelled')]).toEqual([[], [], ['party']]);
});

it('builds what is missing unasked when the worker starts', async () => {
  const stopped = await notesDevice();
  const { db, owner, store } = stopped;
  await Promise.all(Array.from({ length: 256 }, (_, at) => store(owner.write(`entry ${at}`, NOTE))));
  startSearch(stopped);
  await expect.poll(() => db.searchSegments.count(), { timeout: 30_000 }).toBe(1);
});
