import { base64urlnopad } from '@scure/base';

export type Bytes = Uint8Array<ArrayBuffer>;

const encoder = new TextEncoder();
const decoder = new TextDecoder();

// A native codec is some fifty times faster, which matters for record data. Node 20 has only that of Buffer.
const hasNativeBase64 = 'fromBase64' in Uint8Array;
const NodeBuffer = globalThis.Buffer?.isEncoding('base64url') ? globalThis.Buffer : undefined;

export function utf8Bytes(text: string): Bytes {
  return encoder.encode(text);
}

export function utf8Text(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

export function toBase64Url(bytes: Uint8Array): string {
  if (hasNativeBase64) return bytes.toBase64({ alphabet: 'base64url', omitPadding: true });
  return NodeBuffer ? NodeBuffer.from(bytes).toString('base64url') : base64urlnopad.encode(bytes);
}

export function fromBase64Url(text: string): Bytes {
  if (hasNativeBase64) return Uint8Array.fromBase64(text, { alphabet: 'base64url' });
  // Buffer skips what is not base64url, so its result counts only if that spells the text again.
  const decoded = NodeBuffer?.from(text, 'base64url');
  if (decoded?.toString('base64url') === text) return new Uint8Array(decoded);
  return base64urlnopad.decode(text.replace(/=+$/, '')) as Bytes;
}

export async function bytesAt(blob: Blob, start: number, length: number): Promise<Bytes> {
  return new Uint8Array(await blob.slice(start, start + length).arrayBuffer());
}

export function randomBytes(length: number): Bytes {
  return crypto.getRandomValues(new Uint8Array(length));
}

export async function sha256(bytes: Uint8Array): Promise<Bytes> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Bytes));
}
