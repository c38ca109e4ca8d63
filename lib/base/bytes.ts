import { base64urlnopad } from '@scure/base';

export type Bytes = Uint8Array<ArrayBuffer>;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

// The native codec is some fifty times faster, which matters for record data. Node 20 lacks it.
const hasNativeBase64 = 'fromBase64' in Uint8Array;

export function utf8Bytes(text: string): Bytes {
  return encoder.encode(text);
}

export function utf8Text(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function toBase64Url(bytes: Uint8Array): string {
  return hasNativeBase64
    ? bytes.toBase64({ alphabet: 'base64url', omitPadding: true })
    : base64urlnopad.encode(bytes);
}

export function fromBase64Url(text: string): Bytes {
  return hasNativeBase64
    ? Uint8Array.fromBase64(text, { alphabet: 'base64url' })
    : (base64urlnopad.decode(text.replace(/=+$/, '')) as Bytes);
}

export function randomBytes(length: number): Bytes {
  return crypto.getRandomValues(new Uint8Array(length));
}

export async function sha256(bytes: Uint8Array): Promise<Bytes> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Bytes));
}
