// JSON with bytes beside it, as the sync extensions carry both. A part is two 32-bit lengths, its head as JSON,
// and its data. A request's body is a row of parts, and a binary WebSocket message is one part.
import { type Bytes, utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import { parseJson } from './json-rpc.ts';

export interface Part<Head = unknown> {
  head: Head;
  data?: Uint8Array;
}

const LENGTHS = 8;
/** Data that is absent differs from data that is empty. */
const NO_DATA = 0xffffffff;

export function packParts(parts: Part[]): Bytes {
  const encoded = parts.map(({ head, data }) => ({ json: utf8Bytes(JSON.stringify(head)), data }));
  const bytes = new Uint8Array(
    encoded.reduce((sum, { json, data }) => sum + LENGTHS + json.length + (data?.length ?? 0), 0),
  );
  const view = new DataView(bytes.buffer);
  let offset = 0;
  for (const { json, data } of encoded) {
    view.setUint32(offset, json.length);
    view.setUint32(offset + 4, data?.length ?? NO_DATA);
    bytes.set(json, offset + LENGTHS);
    offset += LENGTHS + json.length;
    if (data) bytes.set(data, offset);
    offset += data?.length ?? 0;
  }
  return bytes;
}

/** Nothing unless the bytes are at most `limit` whole parts. The data stays a view of the bytes. */
export function unpackParts(bytes: Uint8Array, limit: number): Part[] | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const parts: Part[] = [];
  for (let offset = 0; offset < bytes.length; ) {
    if (parts.length >= limit || offset + LENGTHS > bytes.length) return undefined;
    const dataStart = offset + LENGTHS + view.getUint32(offset);
    const size = view.getUint32(offset + 4);
    const end = dataStart + (size === NO_DATA ? 0 : size);
    const head = end <= bytes.length && parseJson(utf8Text(bytes.subarray(offset + LENGTHS, dataStart)));
    if (!head) return undefined;
    parts.push(size === NO_DATA ? { head } : { head, data: bytes.subarray(dataStart, end) });
    offset = end;
  }
  return parts;
}
