import { createHash } from 'node:crypto';
import { base32nopad } from '@scure/base';
import fc from 'fast-check';
import * as v from 'valibot';
import { expect, it } from 'vitest';
import { answerRanges, QuestionsSchema } from '../../../../lib/protocols/dwn/ranges/answer.ts';
import { describe } from '../../../../lib/protocols/dwn/ranges/range.ts';
import { reconcile } from '../../../../lib/protocols/dwn/ranges/reconcile.ts';

function cidOfNumber(number) {
  const digest = createHash('sha256').update(String(number)).digest();
  return `b${base32nopad.encode(Buffer.from([1, 0x71, 0x12, 32, ...digest])).toLowerCase()}`;
}
const cidsFrom = (start, length) => Array.from({ length }, (_, at) => cidOfNumber(start + at));

/** Compares through JSON with a server whose log is `theirs`. */
async function compare(ours, theirs, mostListed) {
  const sorted = theirs.toSorted();
  const positions = new Map(theirs.map((cid, at) => [cid, at]));
  const cids = async (from, to) => sorted.filter((cid) => from <= cid && cid < to);
  const list = async (from, to) => (await cids(from, to)).map((cid) => [cid, positions.get(cid)]);
  const cost = { bytes: 0, requests: 0 };
  const overWire = (value) => {
    cost.bytes += JSON.stringify(value).length;
    return JSON.parse(JSON.stringify(value));
  };
  async function ask(ranges) {
    cost.requests++;
    return overWire(
      await answerRanges({ cids, list }, v.parse(QuestionsSchema, overWire(ranges)), mostListed),
    );
  }
  return { ...(await reconcile(ours, ask, 'dwn.example')), ...cost };
}

it('finds exactly what each side lacks, the server’s in the order of its log', async () => {
  const size = fc.oneof(fc.nat(3), fc.nat(40), fc.nat(900));
  const hashes = cidsFrom(0, 2700);
  // These share long beginnings, and some are the beginning of another.
  const alike = hashes.map(
    (_, at) => `b${'a'.repeat(25)}${at.toString(2).replace(/./g, (bit) => 'a7'[bit])}`,
  );
  const property = fc.asyncProperty(
    fc.constantFrom(hashes, alike),
    fc.tuple(size, size, size),
    fc.constantFrom(16, 100, undefined),
    async (pool, [shared, mine, theirs], mostListed) => {
      const [both, onlyOurs] = [pool.slice(0, shared), pool.slice(900, 900 + mine)];
      const onlyTheirs = pool.slice(1800, 1800 + theirs).reverse();
      const found = await compare([...both, ...onlyOurs], [...onlyTheirs, ...both], mostListed);
      expect(found.onlyOurs.sort()).toEqual(onlyOurs.sort());
      expect(found.onlyTheirs).toEqual(onlyTheirs);
    },
  );
  await fc.assert(property, { seed: 15, numRuns: 80 });
});

it('costs one small request for equal sets, and grows with the difference', async () => {
  const all = cidsFrom(0, 20_000);
  const equal = await compare(all, all);
  expect(equal).toMatchObject({ onlyOurs: [], onlyTheirs: [], requests: 1 });
  expect(equal.bytes).toBeLessThan(60);
  const ten = await compare(all.slice(5), all.slice(0, -5));
  expect([ten.onlyOurs.length, ten.onlyTheirs.length]).toEqual([5, 5]);
  expect(ten.requests).toBeLessThanOrEqual(3);
  expect(ten.bytes).toBeLessThan(25_000);
  const half = await compare(all.slice(10_000), all);
  expect(half.bytes).toBeLessThan(JSON.stringify(all).length * 1.2);
});

it('gives the fingerprints that docs/sync-ranges.md shows', async () => {
  expect(await describe('', '~', [])).toEqual(['', '~', 0, '47DEQpj8HBSa-_TImW-5JA']);
  const digest = createHash('sha256').update('bafyreia,bafyreib').digest().subarray(0, 16);
  expect((await describe('', '~', ['bafyreia', 'bafyreib']))[3]).toBe(digest.toString('base64url'));
});

const part = (from, to) => [from, to, 1, 'A'.repeat(22)];

it.each([
  ['nothing', undefined],
  ['no answer', []],
  ['more answers than ranges', ['same', 'same']],
  ['parts with a gap', [{ parts: [part('', 'ba'), part('bb', '~')] }]],
  ['parts that end early', [{ parts: [part('', 'ba'), part('ba', 'bb')] }]],
  ['parts that overlap', [{ parts: [part('', 'bb'), part('bb', 'ba'), part('ba', '~')] }]],
  ['the range itself', [{ parts: [part('', '~')] }]],
  ['a list of other things', [{ list: [['<b>', 1]] }]],
])('takes %s for no evidence', async (_, answers) => {
  await expect(reconcile(cidsFrom(0, 3), async () => answers, 'dwn.example')).rejects.toThrow(
    'dwn.example answered a comparison with something else.',
  );
});

it('gives up on a server that splits for ever', async () => {
  let requests = 0;
  async function ask([[from, to]]) {
    // Each request moves the bound on, so that a part is always left.
    const middle = `b${(1024 + requests++).toString(4).replace(/./g, (digit) => 'abcd'[digit])}`;
    return [{ parts: [await describe(from, middle, []), part(middle, to)] }];
  }
  await expect(reconcile([], ask, 'dwn.example')).rejects.toThrow('did not come to an end');
});
