import { Message, ProtocolsQuery, Records, Time } from '@tbd54566975/dwn-sdk-js';
import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { original, SEEDED } from './originals.ts';
import { createPerson, NOTE, NOTES, notesDevice, SERVER } from './support.ts';

const COUNT = 600;
const SCHEMA = 'https://schema.example/Rare';
const RECIPIENT = 'did:example:friend';
const at = (second) => Time.createOffsetTimestamp({ seconds: second }, '2024-01-01T00:00:00.000000Z');

let device, guest, parent, current, rowsRead;

/** Mostly plain notes, so that any rare kind of record is a needle in a haystack. */
async function seed(owner) {
  const entries = [];
  current = [];
  for (let n = 0; n < COUNT; n++) {
    // Three records share each moment, and the order of publishing is another.
    const dates = { dateCreated: at(Math.floor(n / 3)), messageTimestamp: at(Math.floor(n / 3)) };
    const tags = {
      n: n - 50.5,
      even: n % 2 === 0,
      name: `name ${n % 100}`,
      sets: [`a${n % 7}`, `a${n % 5}`, 'a\0'],
    };
    const options =
      {
        1: { ...NOTE, recipient: RECIPIENT },
        2: { schema: SCHEMA },
        3: { tags: { ...tags, origin: 'https://app.example' } },
        4: { ...NOTE, protocolPath: 'note/comment', parentContextId: parent?.contextId },
        5: { ...NOTE, published: true, datePublished: at(COUNT - n) },
      }[n % 40] ?? NOTE;
    let entry = await (n % 40 === 6 ? guest : owner).write('x'.repeat(n + 1), { tags, ...dates, ...options });
    parent ??= entry.message;
    entries.push(entry);
    if (n % 13 === 12) {
      entry = await owner.edit(entry, 'edited', {
        tags: entry.message.descriptor.tags,
        messageTimestamp: at(1000 + n),
      });
      entries.push(entry);
    }
    if (n % 11 === 10) entries.push(await owner.delete(entry));
    else current.push(entry.message);
  }
  return entries;
}

beforeAll(async () => {
  device = await notesDevice();
  guest = await createPerson();
  const statuses = await device.replica.applyPulled(device.owner.did, await seed(device.owner), {
    source: SERVER,
  });
  expect(statuses.filter(({ code }) => code !== 202)).toEqual([]);
  device.db.dwnMessages.hook('reading', (row) => {
    rowsRead++;
    return row;
  });
});

/** Each page must be the same through the engine and by the owner's direct way. */
async function allPages(filter, { dateSort, limit, within }) {
  const ids = [];
  let cursor;
  do {
    const query = await device.owner.query(filter, { dateSort, pagination: { limit, cursor } });
    const { status, ...reply } = await device.send(query, { within });
    expect(status).toMatchObject({ code: 200 });
    const direct = await device.replica.query(device.owner.did, query.message.descriptor, within ?? [{}]);
    expect(direct).toEqual(reply);
    ids.push(...reply.entries.map(({ recordId }) => recordId));
    cursor = reply.cursor;
  } while (cursor);
  return ids;
}

const FILTERS = {
  path: () => ({ ...NOTE, protocolPath: 'note/comment' }),
  protocol: () => ({ protocol: NOTES.protocol }),
  schema: () => ({ schema: SCHEMA }),
  context: () => ({ contextId: parent.contextId }),
  parent: () => ({ parentId: parent.recordId }),
  recipient: () => ({ recipient: RECIPIENT }),
  author: () => ({ author: [guest.did, RECIPIENT] }),
  created: () => ({ dateCreated: { from: at(120), to: at(190) } }),
  updated: () => ({ dateUpdated: { from: at(1400) } }),
  published: () => ({ datePublished: { to: at(400) } }),
  size: () => ({ dataSize: { gt: 580, lte: 599 } }),
  tag: () => ({ tags: { name: 'name 57' } }),
  'tag in a list': () => ({ tags: { sets: 'a6' } }),
  'tag prefix': () => ({ tags: { name: { startsWith: 'name 57' } } }),
  'tag range': () => ({ tags: { n: { gte: -3.5, lt: 4 } } }),
  'common tag': () => ({ tags: { even: true } }),
};

it("returns what the engine's own matcher and order would, for any filters, sort and page size", async () => {
  const { FilterUtility } = await original('utils/filter.js');
  const rows = await Promise.all(
    current.map(async ({ descriptor, ...rest }) => {
      const message = { descriptor, ...rest };
      const { tags, published = false } = descriptor;
      const extras = { published, author: Message.getAuthor(message), cid: await Message.getCid(message) };
      return { ...descriptor, ...rest, ...Records.buildTagIndexes(tags), ...extras };
    }),
  );
  const sorts = fc.constantFrom(
    'createdAscending',
    'createdDescending',
    'createdDescending',
    'publishedAscending',
    'publishedDescending',
  );
  const names = fc.uniqueArray(fc.constantFrom(...Object.keys(FILTERS)), { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(names, sorts, fc.constantFrom(7, 100, undefined), async (chosen, dateSort, limit) => {
      const filter = Object.assign({}, ...chosen.map((name) => FILTERS[name]()));
      const keyOf = (row) => (dateSort.startsWith('created') ? row.dateCreated : row.datePublished) + row.cid;
      const expected = rows
        .filter((row) => FilterUtility.matchFilter(row, Records.convertFilter(filter, dateSort)))
        .sort((a, b) => (keyOf(a) < keyOf(b) === dateSort.endsWith('Ascending') ? -1 : 1));
      expect(await allPages(filter, { dateSort, limit })).toEqual(expected.map(({ recordId }) => recordId));
    }),
    {
      ...SEEDED,
      numRuns: 80,
      examples: Object.keys(FILTERS).map((name) => [[name], 'createdAscending', 100]),
    },
  );
});

describe('a page reads few rows beside those it returns', () => {
  it.each(Object.keys(FILTERS))('by %s', async (name) => {
    const filter = { ...(name !== 'schema' && { protocol: NOTES.protocol }), ...FILTERS[name]() };
    // No order of tag values is on disk. A worker learns it by reading the rows, once for each tag.
    if (name === 'tag prefix' || name === 'tag range') await device.send(device.owner.query(filter));
    rowsRead = 0;
    const { entries } = await device.send(device.owner.query(filter, { pagination: { limit: 5 } }));
    expect(entries).toHaveLength(5);
    expect(rowsRead).toBeGreaterThanOrEqual(5);
    expect(rowsRead).toBeLessThan(COUNT / 10);
  });
});

it('reads few rows for all the records with a rare tag, though they are sorted by something else', async () => {
  rowsRead = 0;
  const found = await device.replica.find(device.owner.did, FILTERS.tag());
  expect(found.length).toBeGreaterThan(0);
  expect(rowsRead).toBe(found.length);
});

describe('narrowing', () => {
  const within = [
    { protocol: null, schema: SCHEMA },
    { protocol: null, tags: { origin: 'https://app.example' } },
    { protocol: 'https://other.example' },
  ];

  it('pages through all the alternatives as one list, by index', async () => {
    const expected = current.filter(({ descriptor }) => !descriptor.protocol).map(({ recordId }) => recordId);
    expect((await allPages({ dataFormat: 'text/plain' }, { limit: 4, within })).sort()).toEqual(
      expected.sort(),
    );
    rowsRead = 0;
    await device.send(device.owner.query({ dataFormat: 'text/plain' }, { pagination: { limit: 4 } }), {
      within,
    });
    expect(rowsRead).toBeLessThan(20);
  });

  it('hides all else from queries, reads and protocol queries', async () => {
    const { owner, send } = device;
    expect(await allPages(NOTE, { within })).toEqual([]);
    expect(await allPages({ recordId: parent.recordId }, { within })).toEqual([]);
    expect(
      await allPages(
        { tags: { origin: { startsWith: 'https://app.' } } },
        { within: [{ tags: { origin: 'https://app' } }] },
      ),
    ).toEqual([]);
    expect(await allPages({ schema: SCHEMA }, { within: [] })).toEqual([]);
    expect(await send(owner.read({ message: parent }), { within })).toEqual({
      status: { code: 404, detail: 'Not Found' },
    });
    const protocols = { message: (await ProtocolsQuery.create({ signer: owner.signer })).message };
    expect((await send(protocols, { within })).entries).toEqual([]);
    expect((await send(protocols, { within: [{ protocol: NOTES.protocol }] })).entries).toHaveLength(1);
  });
});
