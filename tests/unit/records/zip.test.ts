import { strFromU8, unzipSync } from 'fflate';
import { unzipRaw } from 'unzipit';
import { expect, it } from 'vitest';
import { zipOf } from '../../../components/records/archive/zip.ts';

async function* numbered(count) {
  for (let number = 1; number <= count; number++) yield { name: `${number}.txt`, input: String(number) };
}

it.each([1, 65_535, 66_000])('writes a ZIP of %i files that two readers list whole', async (count) => {
  const pieces = [];
  for await (const piece of zipOf(numbered(count))) pieces.push(piece);
  const zip = new Uint8Array(Buffer.concat(pieces));
  expect((await unzipRaw(zip)).entries).toHaveLength(count);
  const files = unzipSync(zip);
  expect(Object.keys(files)).toHaveLength(count);
  expect(strFromU8(files[`${count}.txt`])).toBe(String(count));
});
