import { CHUNK_BYTES } from './wire.ts';

export type Binary = Uint8Array | Blob;

export function sizeOf(data: Binary): number {
  return data instanceof Blob ? data.size : data.length;
}

export async function readChunk(data: Binary, offset: number): Promise<Uint8Array> {
  const end = offset + CHUNK_BYTES;
  if (!(data instanceof Blob)) return data.subarray(offset, end);
  return new Uint8Array(await data.slice(offset, end).arrayBuffer());
}
