// A Blob is too large to encrypt while a database row is being stored. So it is encrypted beforehand, under
// a random key of its own, and that key goes into the sealed part of the row.
import { type Bytes, bytesAt, randomBytes } from '../bytes.ts';
import { WalletError } from '../errors.ts';
import { release } from '../release.ts';

/** AES-256-GCM over chunks of this size, each with its number as the nonce. It is a stored format. */
const CHUNK_SIZE = 262_144;
const SEALED_CHUNK_SIZE = CHUNK_SIZE + 16;
const CHUNKS_AT_ONCE = 16;

export interface SealedBlob {
  ciphertext: Blob;
  key: Uint8Array;
  /** Of the plaintext. */
  size: number;
  type: string;
}

/** A Blob in a sealed table. Either form can be stored, and `openBlob` reads either. */
export type StoredBlob = Blob | SealedBlob;

export const isSealedBlob = (value: unknown): value is SealedBlob =>
  (value as Partial<SealedBlob> | undefined)?.ciphertext instanceof Blob;

export const damagedValue = (): WalletError =>
  new WalletError('unavailable', 'A stored value is damaged and cannot be decrypted.');

function parametersOf(chunk: number): AesGcmParams {
  const iv = new Uint8Array(12);
  new DataView(iv.buffer).setUint32(8, chunk);
  return { name: 'AES-GCM', iv };
}

/** Encrypts or decrypts the chunks from `first` up to `end`, a few megabytes at a time. */
async function convert(
  direction: 'encrypt' | 'decrypt',
  secret: Uint8Array,
  source: Blob,
  [first, end]: [number, number],
): Promise<Blob> {
  const step = direction === 'encrypt' ? CHUNK_SIZE : SEALED_CHUNK_SIZE;
  const key = await crypto.subtle.importKey('raw', secret as Bytes, 'AES-GCM', false, [direction]);
  const parts: Blob[] = [];
  for (let start = first; start < end; start += CHUNKS_AT_ONCE) {
    const count = Math.min(CHUNKS_AT_ONCE, end - start);
    const bytes = await bytesAt(source, start * step, count * step);
    const chunks = Array.from({ length: count }, (_, at) =>
      crypto.subtle[direction](parametersOf(start + at), key, bytes.subarray(at * step, (at + 1) * step)),
    );
    const converted = await Promise.all(chunks).catch(() => Promise.reject(damagedValue()));
    parts.push(new Blob(converted));
    release(bytes, ...converted);
  }
  return new Blob(parts);
}

const chunksIn = (size: number): number => Math.ceil(size / CHUNK_SIZE);

export async function sealBlob(blob: StoredBlob): Promise<SealedBlob> {
  if (isSealedBlob(blob)) return blob;
  const key = randomBytes(32);
  const ciphertext = await convert('encrypt', key, blob, [0, chunksIn(blob.size)]);
  return { ciphertext, key, size: blob.size, type: blob.type };
}

/** The plaintext, or a range of it. Only the chunks of that range are read. */
export async function openBlob(blob: StoredBlob, start = 0, end = blob.size): Promise<Blob> {
  if (!isSealedBlob(blob)) return start === 0 && end >= blob.size ? blob : blob.slice(start, end, blob.type);
  const [first, last] = [Math.floor(start / CHUNK_SIZE), Math.min(end, blob.size)];
  const chunks = await convert('decrypt', blob.key, blob.ciphertext, [first, chunksIn(last)]);
  return chunks.slice(start - first * CHUNK_SIZE, Math.max(start, last) - first * CHUNK_SIZE, blob.type);
}

/** For data that is bytes when it is small. Of a Blob it gives only what lies before `end`. */
export const openData = async (data: Uint8Array | StoredBlob, end?: number): Promise<Uint8Array | Blob> =>
  data instanceof Uint8Array ? data : openBlob(data, 0, end);

/** A range of either kind of data, as bytes. */
export async function openBytes(data: Uint8Array | StoredBlob, start = 0, end?: number): Promise<Uint8Array> {
  if (data instanceof Uint8Array) return data.subarray(start, end);
  return new Uint8Array(await (await openBlob(data, start, end)).arrayBuffer());
}
