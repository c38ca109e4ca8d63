// A BEP 44 item as relays carry it: signature, sequence number, DNS packet.
import { hex } from '@scure/base';
import { type Bytes, fromBase64Url, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { type Sign, verifySignature } from '../../../base/crypto/signatures.ts';
import { WalletError } from '../../../base/errors.ts';
import { DidError, resolved } from '../resolution.ts';
import type { ResolutionResult } from '../types.ts';
import { type DnsRecord, decodeDns, encodeDns } from './dns.ts';
import { fromRecords } from './from-records.ts';
import { identityKeyOf } from './identifier.ts';
import type { DhtContent } from './mapping.ts';
import { toRecords } from './to-records.ts';

/** The relay's body in base64url, so that it can be stored, compared and put again without the key. */
export type SignedPacket = string;

/** BEP 44 allows 1,000 bytes, and libtorrent counts the four of the bencoded length among them. */
export const MAX_PACKET_BYTES = 996;
/** Relays take this much, and others sign it, as version 0.1.0 did. */
const MAX_READ_BYTES = 1000;
const SIGNATURE_BYTES = 64;
const HEADER_BYTES = SIGNATURE_BYTES + 8;
export const MAX_BODY_BYTES = HEADER_BYTES + MAX_READ_BYTES;

const dnsOf = (packet: SignedPacket): Uint8Array => fromBase64Url(packet).subarray(HEADER_BYTES);

function signedBytes(sequence: bigint, dns: Uint8Array): Bytes {
  return Uint8Array.of(...utf8Bytes(`3:seqi${sequence}e1:v${dns.length}:`), ...dns);
}

export function sequenceOf(packet: SignedPacket): bigint {
  const body = fromBase64Url(packet);
  return new DataView(body.buffer, body.byteOffset).getBigUint64(SIGNATURE_BYTES);
}

export const sizeOf = (packet: SignedPacket): number => dnsOf(packet).length;

/** The higher sequence number wins, and between equals the greater packet, as on pkarr relays. */
export function isNewer(packet: SignedPacket, than: SignedPacket | undefined): boolean {
  if (than === undefined) return true;
  const lead = sequenceOf(packet) - sequenceOf(than);
  return lead === 0n ? hex.encode(dnsOf(packet)) > hex.encode(dnsOf(than)) : lead > 0n;
}

export async function signPacket(content: DhtContent, sequence: bigint, sign: Sign): Promise<SignedPacket> {
  return signRecords(await toRecords(content), sequence, sign);
}

export async function signRecords(records: DnsRecord[], sequence: bigint, sign: Sign): Promise<SignedPacket> {
  const dns = encodeDns(records);
  if (dns.length > MAX_PACKET_BYTES) {
    throw new WalletError(
      'tooLarge',
      `The document would take ${dns.length.toLocaleString('en')} bytes, and did:dht allows ${MAX_PACKET_BYTES}. ` +
        'Remove a service, a server or a key first.',
    );
  }
  const body = new Uint8Array(HEADER_BYTES + dns.length);
  body.set(await sign(signedBytes(sequence, dns)));
  new DataView(body.buffer).setBigUint64(SIGNATURE_BYTES, sequence);
  body.set(dns, HEADER_BYTES);
  return toBase64Url(body);
}

export async function verifyPacket(did: string, body: Uint8Array): Promise<SignedPacket> {
  const packet = toBase64Url(body);
  const isValid =
    body.length >= HEADER_BYTES &&
    body.length <= MAX_BODY_BYTES &&
    (await verifySignature(
      identityKeyOf(did),
      body.subarray(0, SIGNATURE_BYTES),
      signedBytes(sequenceOf(packet), dnsOf(packet)),
    ));
  if (!isValid) throw new DidError('invalidSignature', 'The record is not signed by this DID.');
  return packet;
}

export const recordsOf = (packet: SignedPacket): DnsRecord[] => decodeDns(dnsOf(packet));

export async function readPacket(did: string, packet: SignedPacket): Promise<DhtContent> {
  return fromRecords(did, recordsOf(packet));
}

export async function resolvePacket(did: string, packet: SignedPacket): Promise<ResolutionResult> {
  const { document, previous: _unverified, ...metadata } = await readPacket(did, packet);
  const sequence = sequenceOf(packet);
  // Only a sequence number in seconds is a time. pkarr's own clients count microseconds.
  const isTime = sequence > 10n ** 9n && sequence < 10n ** 10n;
  return resolved(document, {
    ...metadata,
    versionId: String(sequence),
    ...(isTime && { updated: new Date(Number(sequence) * 1000).toISOString().replace('.000', '') }),
  });
}
