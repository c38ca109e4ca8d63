import { toBase64Url } from '../common/bytes.ts';
import { CHUNK_BYTES } from './wire.ts';

export type Binary = Uint8Array | Blob;

export function sizeOf(data: Binary): number {
  return data instanceof Blob ? data.size : data.length;
}

export async function encodeChunk(data: Binary, offset: number): Promise<string> {
  const end = offset + CHUNK_BYTES;
  if (!(data instanceof Blob)) return toBase64Url(data.subarray(offset, end));
  return toBase64Url(new Uint8Array(await data.slice(offset, end).arrayBuffer()));
}
