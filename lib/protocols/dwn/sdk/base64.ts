// Stands for multiformats' base64url, with the platform's codec.
import { fromBase64Url, toBase64Url } from '../../../base/bytes.ts';

/** Like the original, refuses white space and stray bits, so that bytes have one spelling. */
function baseDecode(padded: string): Uint8Array {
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

export const base64url = { baseEncode: toBase64Url, baseDecode };
