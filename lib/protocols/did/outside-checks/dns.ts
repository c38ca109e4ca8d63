// High Assurance DIDs with DNS: `_did.<domain>` names the DID in a URI record, and its keys in TLSA records.
import { AUTHENTIC_DATA, encode, RECURSION_DESIRED } from '@dnsquery/dns-packet';
import { sha256, sha512 } from '@noble/hashes/sha2.js';
import { bytesToHex, hexToBytes } from '@noble/hashes/utils.js';
import { type Bytes, fromBase64Url, utf8Text } from '../../../base/bytes.ts';
import type { PublicJwk } from '../../../base/crypto/jwk.ts';
import { WalletError } from '../../../base/errors.ts';
import { readBytes, request } from '../../../base/http.ts';
import { shortId } from '../conformance.ts';
import { recordsIn } from '../dht/dns.ts';
import { verificationMethods } from '../document.ts';
import { didWebUrl, isDidWeb } from '../methods/web.ts';
import type { DidDocument } from '../types.ts';

const TYPES = { TLSA: 52, URI: 256 };
const NO_SUCH_NAME = 3;
const LARGEST_REPLY = 65_535;
const DOMAIN = /^(?=.{1,240}$)([a-z\d-]{1,63}\.)*[a-z\d-]{1,63}$/i;
/** By TLSA's matching type. */
const DIGESTS = [(bytes: Uint8Array): Uint8Array => bytes, sha256, sha512];
/** What a SubjectPublicKeyInfo has before the coordinates. WebCrypto cannot write one for secp256k1. */
const KEY_INFO_STARTS: Record<string, string> = {
  Ed25519: '302a300506032b6570032100',
  secp256k1: '3056301006072a8648ce3d020106052b8104000a03420004',
  'P-256': '3059301306072a8648ce3d020106082a8648ce3d03010703420004',
  'P-384': '3076301006072a8648ce3d020106052b8104002203620004',
};

/** RFC 8484. `isSigned` is the server's word that it validated DNSSEC. */
async function ask(
  server: string,
  name: string,
  type: number,
): Promise<{ records: Uint8Array[]; isSigned: boolean }> {
  const questions = [{ name, type: `UNKNOWN_${type}` as 'TXT' }];
  const body = encode({
    id: 0,
    type: 'query',
    flags: RECURSION_DESIRED | AUTHENTIC_DATA,
    questions,
  }) as Bytes;
  const headers = { accept: 'application/dns-message', 'content-type': 'application/dns-message' };
  const response = await request(server, { method: 'POST', headers, body });
  const packet = await readBytes(response, LARGEST_REPLY);
  try {
    const flags = new DataView(packet.buffer).getUint16(2);
    if (!response.ok || ![0, NO_SUCH_NAME].includes(flags & 0xf)) throw new RangeError('no answer');
    const records = recordsIn(packet).filter((record) => record.type === type);
    return { records: records.map(({ data }) => data), isSigned: (flags & AUTHENTIC_DATA) !== 0 };
  } catch (cause) {
    throw new WalletError('unavailable', `The DNS server gave no answer for ${name}.`, { cause });
  }
}

function isListed({ crv, x, y = '' }: PublicJwk, records: Uint8Array[]): boolean {
  if (!Object.hasOwn(KEY_INFO_STARTS, crv) || !/^[\w-]+$/.test(x + y)) return false;
  const start = hexToBytes(KEY_INFO_STARTS[crv] ?? '');
  const info = Uint8Array.of(...start, ...fromBase64Url(x), ...fromBase64Url(y));
  return records.some((record) => {
    const [, selector, matching = -1] = record;
    const digest = selector === 1 ? DIGESTS[matching]?.(info) : undefined;
    return digest && bytesToHex(digest) === bytesToHex(record.subarray(3));
  });
}

/** Throws `unavailable` if the server cannot say. */
export async function dnsFaults(document: DidDocument, server: string): Promise<string[]> {
  const { id, dnsValidationDomain: named } = document as DidDocument & { dnsValidationDomain?: unknown };
  const domain = isDidWeb(id) ? new URL(didWebUrl(id)).hostname : named;
  if (typeof domain !== 'string' || !DOMAIN.test(domain))
    return ['The document names no domain in dnsValidationDomain.'];
  const name = `_did.${domain}`;
  const [uris, keys] = await Promise.all([ask(server, name, TYPES.URI), ask(server, name, TYPES.TLSA)]);
  // A URI record starts with its priority and weight.
  if (!uris.records.some((record) => utf8Text(record.subarray(4)) === id))
    return [`${name} does not name this DID.`];
  if (!uris.isSigned || !keys.isSigned) return [`The records of ${name} are not signed with DNSSEC.`];
  return (['authentication', 'assertionMethod'] as const)
    .flatMap((purpose) => verificationMethods(document, purpose))
    .filter(({ publicKeyJwk }) => !publicKeyJwk || !isListed(publicKeyJwk, keys.records))
    .map((method) => `${name} does not list the key ${shortId(document, method.id)}.`);
}
