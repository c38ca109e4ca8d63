// Stored values as a stream: for each, the length of its JSON, the JSON, and then its binary parts.
import * as v from 'valibot';
import { type Bytes, bytesAt, utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import { release } from '../../../base/release.ts';
import { damagedFile, parseJson } from './envelope.ts';

const READ_AHEAD = 256 * 1024;

type Binary = Uint8Array | Blob;

const size = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

/** What JSON cannot hold is an object with the key `$`. An object that has such a key itself is `entries`. */
const taggedSchema = v.variant('$', [
  v.object({ $: v.literal('undefined') }),
  v.object({ $: v.literal('number'), text: v.string() }),
  v.object({ $: v.literal('bigint'), text: v.pipe(v.string(), v.regex(/^-?\d{1,1000}$/)) }),
  v.object({ $: v.literal('date'), text: v.string() }),
  v.object({ $: v.literal('bytes'), size }),
  v.object({ $: v.literal('blob'), size, type: v.string() }),
  v.object({ $: v.literal('entries'), entries: v.array(v.tuple([v.string(), v.unknown()])) }),
]);

function toJson(value: unknown, binaries: Binary[]): unknown {
  if (value === undefined) return { $: 'undefined' };
  if (typeof value === 'bigint') return { $: 'bigint', text: String(value) };
  if (Object.is(value, -0)) return { $: 'number', text: '-0' };
  if (typeof value === 'number' && !Number.isFinite(value)) return { $: 'number', text: String(value) };
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return Array.from(value, (item) => toJson(item, binaries));
  if (value instanceof Date) return { $: 'date', text: String(value.getTime()) };
  if (value instanceof Blob) return binaries.push(value) && { $: 'blob', size: value.size, type: value.type };
  if (value instanceof Uint8Array) return binaries.push(value) && { $: 'bytes', size: value.length };
  const kind = Object.prototype.toString.call(value);
  if (kind !== '[object Object]') throw new TypeError(`A backup cannot hold an ${kind}.`);
  const entries = Object.entries(value).map(([key, item]) => [key, toJson(item, binaries)]);
  return '$' in value ? { $: 'entries', entries } : Object.fromEntries(entries);
}

/** Synchronous, so that it can run inside a database transaction. */
export function encodeValue(value: unknown): Binary[] {
  const binaries: Binary[] = [];
  const json = utf8Bytes(JSON.stringify(toJson(value, binaries)));
  const length = new Uint8Array(4);
  new DataView(length.buffer).setUint32(0, json.length);
  return [length, json, ...binaries];
}

function createReader(stream: Blob) {
  let position = 0;
  let ahead = { start: 0, bytes: new Uint8Array() };

  function advance(length: number): number {
    if (length > stream.size - position) throw damagedFile();
    position += length;
    return position - length;
  }

  return {
    position: () => position,
    blob: (length: number, type: string): Blob => stream.slice(advance(length), position, type),
    async bytes(length: number): Promise<Bytes> {
      const start = advance(length);
      if (position > ahead.start + ahead.bytes.length) {
        release(ahead.bytes);
        ahead = { start, bytes: await bytesAt(stream, start, Math.max(length, READ_AHEAD)) };
      }
      return ahead.bytes.slice(start - ahead.start, position - ahead.start);
    },
  };
}

type Reader = ReturnType<typeof createReader>;

const DEEPEST = 500;

async function fromEntries(entries: [string, unknown][], reader: Reader, depth: number): Promise<object> {
  for (const entry of entries) {
    if (typeof entry[1] === 'object') entry[1] = await fromJson(entry[1], reader, depth + 1);
  }
  return Object.fromEntries(entries);
}

async function fromJson(json: unknown, reader: Reader, depth: number): Promise<unknown> {
  if (typeof json !== 'object' || json === null) return json;
  if (depth > DEEPEST) throw damagedFile();
  if (!('$' in json)) {
    const members = await fromEntries(Object.entries(json), reader, depth);
    return Array.isArray(json) ? Object.values(members) : members;
  }
  const { success, output: tagged } = v.safeParse(taggedSchema, json);
  if (!success) throw damagedFile();
  switch (tagged.$) {
    case 'undefined':
      return undefined;
    case 'number':
      return Number(tagged.text);
    case 'bigint':
      return BigInt(tagged.text);
    case 'date':
      return new Date(Number(tagged.text));
    case 'bytes':
      return reader.bytes(tagged.size);
    case 'blob':
      return reader.blob(tagged.size, tagged.type);
    case 'entries':
      return fromEntries(tagged.entries, reader, depth);
  }
}

/** A Blob comes back as a slice of the stream, so large data is never held in memory. */
export async function* decodeValues(stream: Blob): AsyncGenerator<{ value: unknown; end: number }, void> {
  const reader = createReader(stream);
  while (reader.position() < stream.size) {
    const length = new DataView((await reader.bytes(4)).buffer).getUint32(0);
    const value = await fromJson(parseJson(v.unknown(), utf8Text(await reader.bytes(length))), reader, 0);
    yield { value, end: reader.position() };
  }
}
