// The sealed members of a row as bytes: the length of a JSON text, that text, and then the byte arrays that
// were among the members. The JSON lists where each byte array and each Blob belongs. It is a stored format.
import { concatBytes } from '@noble/hashes/utils.js';
import { utf8Bytes } from '../../../base/bytes.ts';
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

const decoder = new TextDecoder();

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

/** The Blobs, which `sealBlobsIn` has encrypted, are stored beside the bytes. */
export function encodeMembers(members: Members): { bytes: Uint8Array; blobs: Blob[] } {
  const found: [Path, Uint8Array | Blob][] = [];
  findBinaries(members, [], found);
  const places = found.map(([path, part]): Place => (part instanceof Blob ? [path] : [path, part.length]));
  const json = utf8Bytes(JSON.stringify([members, places], found.length > 0 ? withoutBinaries : undefined));
  const length = new Uint8Array(4);
  new DataView(length.buffer).setUint32(0, json.length);
  const parts = found.map(([, part]) => part);
  return {
    bytes: concatBytes(length, json, ...parts.filter((part) => part instanceof Uint8Array)),
    blobs: parts.filter((part) => part instanceof Blob),
  };
}

export function decodeMembers(bytes: Uint8Array, blobs: Blob[] = []): Members {
  let offset = 4 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0);
  let blobIndex = 0;
  const [members, places] = JSON.parse(decoder.decode(bytes.subarray(4, offset))) as [Members, Place[]];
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
