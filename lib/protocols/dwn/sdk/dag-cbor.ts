// DAG-CBOR for JSON values: https://ipld.io/specs/codecs/dag-cbor/spec/
// The engine hashes each message a dozen times, and a general encoder was most of a write's time.
import { utf8Bytes } from '../../../base/bytes.ts';

const MAJOR = { unsigned: 0, negative: 0x20, bytes: 0x40, text: 0x60, list: 0x80, map: 0xa0 };
const SIMPLE = { false: 0xf4, true: 0xf5, null: 0xf6, float64: 0xfb };
const NOT_ASCII = /[\u0080-\uffff]/;
/** Below this many characters, a loop is quicker than a call to the platform's encoder. */
const NATIVE_COPY_FROM = 100;
const encoder = new TextEncoder();

let buffer = new Uint8Array(4096);
let view = new DataView(buffer.buffer);
let length = 0;

/** Makes room for `size` more bytes, and gives their offset. */
function reserve(size: number): number {
  if (length + size > buffer.length) {
    const larger = new Uint8Array((length + size) * 2);
    larger.set(buffer);
    buffer = larger;
    view = new DataView(larger.buffer);
  }
  length += size;
  return length - size;
}

function writeByte(byte: number): void {
  const at = reserve(1);
  buffer[at] = byte;
}

function writeHead(major: number, count: number): void {
  if (count < 24) {
    writeByte(major | count);
    return;
  }
  const exponent = count < 2 ** 8 ? 0 : count < 2 ** 16 ? 1 : count < 2 ** 32 ? 2 : 3;
  writeByte(major | (24 + exponent));
  const at = reserve(1 << exponent);
  for (let place = length - 1, rest = count; place >= at; place--, rest = Math.floor(rest / 256))
    buffer[place] = rest % 256;
}

function writeBytes(major: number, bytes: Uint8Array): void {
  writeHead(major, bytes.length);
  const at = reserve(bytes.length);
  buffer.set(bytes, at);
}

/** False if the text is not ASCII, and so needs more than a byte for each character. */
function copyAscii(text: string, at: number): boolean {
  const target = buffer;
  if (text.length >= NATIVE_COPY_FROM)
    return encoder.encodeInto(text, target.subarray(at, at + text.length)).read === text.length;
  let allBits = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    target[at + index] = code;
    allBits |= code;
  }
  return allBits < 0x80;
}

function writeText(text: string): void {
  const start = length;
  writeHead(MAJOR.text, text.length);
  if (copyAscii(text, reserve(text.length))) return;
  length = start;
  writeBytes(MAJOR.text, encoder.encode(text));
}

function writeNumber(value: number): void {
  if (Number.isSafeInteger(value)) {
    writeHead(value < 0 ? MAJOR.negative : MAJOR.unsigned, value < 0 ? -1 - value : value);
    return;
  }
  if (!Number.isFinite(value)) throw new Error(`\`${value}\` is not supported by the IPLD Data Model`);
  writeByte(SIMPLE.float64);
  const at = reserve(8);
  view.setFloat64(at, value);
}

const asBinary = (key: string): string =>
  Array.from(utf8Bytes(key), (byte) => String.fromCharCode(byte)).join('');
const shorterFirst = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);

function writeMap(map: Record<string, unknown>): void {
  const keys = Object.keys(map);
  const isAscii = !NOT_ASCII.test(keys.join(''));
  keys.sort(isAscii ? shorterFirst : (a, b) => shorterFirst(asBinary(a), asBinary(b)));
  writeHead(MAJOR.map, keys.length);
  for (const key of keys) {
    writeText(key);
    write(map[key]);
  }
}

function write(value: unknown): void {
  if (typeof value === 'string') writeText(value);
  else if (typeof value === 'number') writeNumber(value);
  else if (typeof value === 'boolean') writeByte(value ? SIMPLE.true : SIMPLE.false);
  else if (value === null) writeByte(SIMPLE.null);
  else if (value instanceof Uint8Array) writeBytes(MAJOR.bytes, value);
  else if (Array.isArray(value)) {
    writeHead(MAJOR.list, value.length);
    for (const item of value) write(item);
  } else if (Object.prototype.toString.call(value) === '[object Object]') {
    writeMap(value as Record<string, unknown>);
  } else throw new Error(`\`${typeof value}\` is not supported by the IPLD Data Model and cannot be encoded`);
}

/** The bytes are valid until the next call. */
export function encodeDagCbor(value: unknown): Uint8Array {
  length = 0;
  write(value);
  return buffer.subarray(0, length);
}
