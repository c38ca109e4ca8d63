import { utf8Bytes, utf8Text } from '../base/bytes.ts';
import { messageOf, WalletError } from '../base/errors.ts';
import { checkDataSize } from '../base/record-size.ts';
import type { Binary } from './chunks.ts';
import type { RecordData } from './types.ts';

const OCTETS = 'application/octet-stream';
const PART_BYTES = 4 * 1024 * 1024;

/** Unlike `instanceof`, this knows values from other frames. */
const kindOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const toBlob = (data: Binary, type?: string): Blob => new Blob([data as BlobPart], { type });

export function isStream(value: unknown): value is ReadableStream<Uint8Array> {
  return kindOf(value) === 'ReadableStream';
}

/** A stream can be read only once, and a call may have to be sent again. */
export async function drain(stream: ReadableStream<Uint8Array>): Promise<Blob> {
  const parts: Blob[] = [];
  const pending: BlobPart[] = [];
  let size = 0;
  for await (const chunk of stream) {
    if (kindOf(chunk) !== 'Uint8Array') throw new WalletError('invalidRequest', 'A stream must give bytes.');
    size += chunk.length;
    checkDataSize(size);
    pending.push(new Uint8Array(chunk));
    // Each new Blob waits for the browser's main process, and a stream's chunks can be tiny.
    if (size >= (parts.length + 1) * PART_BYTES) parts.push(new Blob(pending.splice(0)));
  }
  return new Blob([...parts, ...pending]);
}

function jsonBytes(value: unknown): Uint8Array {
  try {
    return utf8Bytes(JSON.stringify(value));
  } catch (error) {
    throw new WalletError('invalidRequest', `The data cannot be written as JSON: ${messageOf(error)}`);
  }
}

/** A value as the bytes to store, with the format that `@web5/api` would give it. */
export function encodeData(value: unknown, format?: string): { data: Binary; format: string } {
  const kind = kindOf(value);
  if (kind === 'Blob' || kind === 'File') {
    return { data: toBlob(value as Blob), format: format || (value as Blob).type || OCTETS };
  }
  if (kind === 'ArrayBuffer' || ArrayBuffer.isView(value)) {
    checkDataSize((value as ArrayBuffer).byteLength);
    // A copy, because the page may change its buffer while the call waits.
    return { data: toBlob(value as Uint8Array), format: format || OCTETS };
  }
  if (kind === 'String' || (format === 'text/plain' && value !== undefined)) {
    return { data: utf8Bytes(String(value)), format: format || 'text/plain' };
  }
  if (kind === 'Object' || kind === 'Array' || (format === 'application/json' && value !== undefined)) {
    return { data: jsonBytes(value), format: format || 'application/json' };
  }
  throw new WalletError('invalidRequest', 'The data must be text, an object, bytes, a Blob or a stream.');
}

/** `whyEncrypted` is asked after `load`. Ciphertext can be had as bytes, and is never passed off as text. */
export function dataReader(
  load: () => Promise<Binary>,
  format: string | undefined,
  whyEncrypted: () => string | undefined,
): RecordData {
  const blob = async (): Promise<Blob> => toBlob(await load(), format);
  const text = async (): Promise<string> => {
    const data = await load();
    const cause = whyEncrypted();
    if (cause) throw new WalletError('forbidden', cause);
    return data instanceof Blob ? data.text() : utf8Text(data);
  };
  return {
    blob,
    text,
    json: async () => JSON.parse(await text()),
    stream: async () => (await blob()).stream(),
    async bytes() {
      const data = await load();
      return data instanceof Blob ? new Uint8Array(await data.arrayBuffer()) : data.slice();
    },
  };
}
