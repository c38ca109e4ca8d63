// Stands for the engine's Encoder, with the platform's base64url.
import { BoundedMap } from '../../../base/bounded-map.ts';
import { fromBase64Url, toBase64Url, utf8Bytes, utf8Text } from '../../../base/bytes.ts';

const LONGEST_REMEMBERED = 1000;
/** The engine decodes a signature's header and payload again and again for one write. */
const decoded = new BoundedMap<string, string>(64);

/** Like the original, refuses white space and stray bits, so that bytes have one spelling. */
function base64UrlToBytes(padded: string): Uint8Array {
  let end = padded.length;
  while (padded[end - 1] === '=') end--;
  const text = padded.slice(0, end);
  const bytes = fromBase64Url(text);
  const tail = bytes.subarray(bytes.length - (bytes.length % 3));
  if (Math.ceil((bytes.length * 4) / 3) !== end || !text.endsWith(toBase64Url(tail))) {
    throw new SyntaxError('Not canonical base64url');
  }
  return bytes;
}

function base64UrlToObject(text: string): unknown {
  const decode = (): string => utf8Text(base64UrlToBytes(text));
  return JSON.parse(text.length > LONGEST_REMEMBERED ? decode() : decoded.remember(text, decode));
}

export const Encoder = {
  base64UrlToBytes,
  base64UrlToObject,
  bytesToBase64Url: toBase64Url,
  bytesToString: utf8Text,
  bytesToObject: (bytes: Uint8Array): unknown => JSON.parse(utf8Text(bytes)),
  objectToBytes: (value: unknown): Uint8Array => utf8Bytes(JSON.stringify(value)),
  stringToBase64Url: (text: string): string => toBase64Url(utf8Bytes(text)),
  stringToBytes: utf8Bytes,
};
