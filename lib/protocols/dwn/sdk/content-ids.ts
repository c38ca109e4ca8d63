// The CIDs of messages and of record data, as dwn-sdk-js computes them.
import { bytesAt, sha256 } from '../../../base/bytes.ts';
import { release } from '../../../base/release.ts';
import type { RecordData } from '../types.ts';
import { encodeDagCbor } from './dag-cbor.ts';
import { sha256 as sha256InPlace } from './quick-hash.ts';
import { recentCid } from './recent-cids.ts';

export const CODEC = { raw: 0x55, dagPb: 0x70, dagCbor: 0x71 };
export const SHA_256 = 0x12;

// The defaults of ipfs-unixfs-importer 15: raw leaves under a balanced tree.
export const LEAF_SIZE = 262_144;
const LINKS_PER_NODE = 174;
const READ_SIZE = 16 * LEAF_SIZE;
/** Below this, the trip to WebCrypto's thread takes longer than the hash. */
const NATIVE_HASH_FROM = 8192;
const BASE32 = 'abcdefghijklmnopqrstuvwxyz234567';

interface TreeNode {
  cid: Uint8Array;
  fileSize: number;
  treeSize: number;
}

function cidBytes(codec: number, digest: Uint8Array): Uint8Array {
  const cid = new Uint8Array(36);
  cid.set([1, codec, SHA_256, 32]);
  cid.set(digest, 4);
  return cid;
}

function cidText(cid: Uint8Array): string {
  const codes = ['b'.charCodeAt(0)];
  for (let bit = 0; bit < cid.length * 8; bit += 5) {
    const pair = ((cid[bit >> 3] ?? 0) << 8) | (cid[(bit >> 3) + 1] ?? 0);
    codes.push(BASE32.charCodeAt((pair >> (11 - (bit & 7))) & 31));
  }
  return String.fromCharCode(...codes);
}

/** The CID of a message, a descriptor or any other JSON value. */
export function cidOf(value: unknown): string {
  return recentCid(value, () => {
    const encoded = encodeDagCbor(value);
    return { cid: cidText(cidBytes(CODEC.dagCbor, sha256InPlace(encoded))), size: encoded.length };
  });
}

const varint = (value: number): number[] =>
  value < 128 ? [value] : [(value % 128) | 128, ...varint(Math.floor(value / 128))];
const numberField = (field: number, value: number): number[] => [field << 3, ...varint(value)];
const bytesField = (field: number, bytes: number[]): number[] => [
  (field << 3) | 2,
  ...varint(bytes.length),
  ...bytes,
];

/** A DAG-PB node that holds a UnixFS file: https://specs.ipfs.tech/unixfs/ */
function parentOf(children: TreeNode[]): TreeNode {
  const fileSize = children.reduce((sum, child) => sum + child.fileSize, 0);
  const links = children.flatMap(({ cid, treeSize }) =>
    bytesField(2, [...bytesField(1, [...cid]), ...bytesField(2, []), ...numberField(3, treeSize)]),
  );
  const sizes = children.flatMap((child) => numberField(4, child.fileSize));
  const file = bytesField(1, [...numberField(1, 2), ...numberField(3, fileSize), ...sizes]);
  const block = Uint8Array.from([...links, ...file]);
  const treeSize = children.reduce((sum, child) => sum + child.treeSize, block.length);
  return { cid: cidBytes(CODEC.dagPb, sha256InPlace(block)), fileSize, treeSize };
}

async function leafOf(bytes: Uint8Array): Promise<TreeNode> {
  const digest = bytes.length < NATIVE_HASH_FROM ? sha256InPlace(bytes) : await sha256(bytes);
  return { cid: cidBytes(CODEC.raw, digest), fileSize: bytes.length, treeSize: bytes.length };
}

const offsets = (total: number, step: number): number[] =>
  Array.from({ length: Math.max(1, Math.ceil(total / step)) }, (_, index) => index * step);

export const sizeOf = (data: Uint8Array | { size: number }): number =>
  'size' in data ? data.size : data.length;

/** A range of the data, without reading the rest of a Blob. */
export async function bytesOf(data: RecordData, start = 0, end = sizeOf(data)): Promise<Uint8Array> {
  if (!(data instanceof Blob)) return data.subarray(start, end);
  return bytesAt(data, start, end - start);
}

async function computeDataCid(data: RecordData): Promise<string> {
  const level: TreeNode[] = [];
  for (const start of offsets(sizeOf(data), READ_SIZE)) {
    const bytes = await bytesOf(data, start, start + READ_SIZE);
    const leaves = offsets(bytes.length, LEAF_SIZE).map((at) => leafOf(bytes.subarray(at, at + LEAF_SIZE)));
    level.push(...(await Promise.all(leaves)));
    if (data instanceof Blob) release(bytes);
  }
  return rootCidOf(level);
}

function rootCidOf(leaves: TreeNode[]): string {
  let level = leaves;
  while (level.length > 1) {
    const nodes = level;
    level = offsets(nodes.length, LINKS_PER_NODE).map((at) => parentOf(nodes.slice(at, at + LINKS_PER_NODE)));
  }
  return cidText((level[0] as TreeNode).cid);
}

/** The `dataCid` of data that is never whole in memory. Every leaf but the last has `LEAF_SIZE` bytes. */
export function createDataHasher(): { addLeaf(bytes: Uint8Array): Promise<void>; cid(): Promise<string> } {
  const leaves: TreeNode[] = [];
  return {
    addLeaf: async (bytes) => void leaves.push(await leafOf(bytes)),
    cid: async () => rootCidOf(leaves.length > 0 ? leaves : [await leafOf(new Uint8Array())]),
  };
}

const blobCids = new WeakMap<Blob, string>();

/** The `dataCid` of a write. A Blob cannot change, so it is hashed once however often this is asked. */
export async function dataCidOf(data: RecordData): Promise<string> {
  if (!(data instanceof Blob)) return computeDataCid(data);
  const cid = blobCids.get(data) ?? (await computeDataCid(data));
  blobCids.set(data, cid);
  return cid;
}
