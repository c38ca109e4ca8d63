import canonicalize from 'canonicalize';
import { type Bytes, sha256, toBase64Url, utf8Bytes } from '../../base/bytes.ts';

/** SHA-256 of the RFC 8785 form. */
export function digest(value: unknown): Promise<Bytes> {
  return sha256(utf8Bytes(canonicalize(value) ?? ''));
}

/** What stands in an RFQ's signed data for a private value. */
export async function saltedHash(salt: string, value: unknown): Promise<string> {
  return toBase64Url(await digest([salt, value]));
}
