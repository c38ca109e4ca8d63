// The sealed members of a row as bytes: the length of a JSON text, that text, and then the byte arrays that
// were among the members. The JSON lists where each byte array and each Blob belongs. It is a stored format.
import { concatBytes } from '@noble/hashes/utils.js';
import { isSealedBlob, type SealedBlob, sealBlob } from '../../../base/crypto/sealed-blob.ts';

/** A row as it lies on disk: its readable members, and all others encrypted. */
export interface StoredRow {
  [member: string]: unknown;
  /** Missing where the row has no secret member, or was stored before its table was sealed. */
  ciphertext?: Uint8Array;
  ciphertextBlobs?: Blob[];
}

type Members = Record<string, unknown>;
type Path = string[];
/** With the length of a byte array. A Blob has none. */
type Place = [path: Path, length?: number];

const LENGTH_BYTES = 4;
const encoder = new TextEncoder();
const decoder = new TextDecoder();
const reused = new Uint8Array(131_072);

const isBinary = (value: unknown): value is Uint8Array | Blob =>
  value instanceof Uint8Array || value instanceof Blob;

function findBinaries(value: object, path: Path, found: [Path, Uint8Array | Blob][]): void {
  if (!Array.isArray(value) && Object.prototype.toString.call(value) !== '[object Object]')
    throw new TypeError('A sealed row holds only JSON values, Uint8Arrays and Blobs.');
  for (const key of Object.keys(value)) {
    const member = (value as Members)[key];
    if (typeof member !== 'object' || member === null) continue;
    if (isBinary(member)) found.push([[...path, key], member]);
    else findBinaries(member, [...path, key], found);
  }
}

function withoutBinaries(this: Members, key: string, value: unknown): unknown {
  return isBinary(this[key]) ? null : value;
}

/** The text with its length before it. A new buffer for each row would cost as much as encoding it. */
function withLength(text: string): Uint8Array {
  const most = LENGTH_BYTES + text.length * 3;
  const bytes = most <= reused.length ? reused : new Uint8Array(most);
  const { written } = encoder.encodeInto(text, bytes.subarray(LENGTH_BYTES));
  new DataView(bytes.buffer).setUint32(0, written);
  return bytes.subarray(0, LENGTH_BYTES + written);
}

/** The Blobs, which `sealBlobsIn` has encrypted, are stored beside the bytes. `use` must not keep the bytes. */
export function encodeMembers<Result>(
  members: Members,
  use: (bytes: Uint8Array, blobs: Blob[]) => Result,
): Result {
  const found: [Path, Uint8Array | Blob][] = [];
  findBinaries(members, [], found);
  const places = found.map(([path, part]): Place => (part instanceof Blob ? [path] : [path, part.length]));
  const json = withLength(JSON.stringify([members, places], found.length > 0 ? withoutBinaries : undefined));
  const parts = found.map(([, part]) => part);
  const arrays = parts.filter((part) => part instanceof Uint8Array);
  try {
    return use(
      arrays.length > 0 ? concatBytes(json, ...arrays) : json,
      parts.filter((part) => part instanceof Blob),
    );
  } finally {
    json.fill(0);
  }
}

export function decodeMembers(bytes: Uint8Array, blobs: Blob[] = []): Members {
  let offset = LENGTH_BYTES + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
  let blobIndex = 0;
  const [members, places] = JSON.parse(decoder.decode(bytes.subarray(LENGTH_BYTES, offset))) as [
    Members,
    Place[],
  ];
  for (const [path, length] of places) {
    const parent = path.slice(0, -1).reduce((outer, key) => outer[key] as Members, members);
    parent[path.at(-1) as string] =
      length === undefined ? blobs[blobIndex++] : bytes.slice(offset, offset + length);
    offset += length ?? 0;
  }
  return members;
}

export function hasPlainBlob(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || value instanceof Uint8Array) return false;
  if (isSealedBlob(value) || (value as StoredRow).ciphertextBlobs?.[0] instanceof Blob) return false;
  return value instanceof Blob || Object.values(value).some(hasPlainBlob);
}

/** A copy in which every Blob has become a `SealedBlob`. */
export async function sealBlobsIn<Value>(
  value: Value,
  seal: (blob: Blob) => Promise<SealedBlob> = sealBlob,
): Promise<Value> {
  if (!hasPlainBlob(value)) return value;
  if (value instanceof Blob) return (await seal(value)) as Value;
  const entries = Object.entries(value as object);
  for (const entry of entries) entry[1] = await sealBlobsIn(entry[1], seal);
  return (Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries)) as Value;
}
