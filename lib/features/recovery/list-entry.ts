import { sha256 } from '@noble/hashes/sha2.js';
import canonicalize from 'canonicalize';
import * as v from 'valibot';
import { toBase64Url, utf8Bytes } from '../../base/bytes.ts';
import { isDidDht } from '../../protocols/did/dht/identifier.ts';
import { isNewer, type SignedPacket } from '../../protocols/did/dht/signed-packet.ts';
import type { IdentitySnapshot } from '../identities/snapshot.ts';

export const LIST_FORMAT = 1;
export const LIST_COLLECTION = 'identities';

// Loose, so that an entry of a newer release is seen, and left alone.
export const listEntrySchema = v.looseObject({
  format: v.number(),
  changedAt: v.optional(v.number(), 0),
  /** When each field last changed. Version 0.1.0 passes over it, and writes none. */
  fieldTimes: v.optional(v.record(v.string(), v.number())),
  derivationIndex: v.optional(v.number()),
  /** Missing once the identity is removed. The identities service checks it as it takes it in. */
  snapshot: v.optional(v.custom<IdentitySnapshot>((value) => typeof value === 'object' && value !== null)),
});

export type ListEntry = v.InferOutput<typeof listEntrySchema>;

/** The part of an identity that goes by the time of its edits. */
function profileOf({ did, name, picture, servers, document }: IdentitySnapshot): Partial<IdentitySnapshot> {
  return isDidDht(did) ? { name, picture } : { name, picture, servers, document };
}

export const hashOfJson = (value: unknown): string =>
  toBase64Url(sha256(utf8Bytes(canonicalize(value) ?? '')));

export const profileHashOf = (snapshot: IdentitySnapshot): string => hashOfJson(profileOf(snapshot));

export function hasNewerDocument(one?: IdentitySnapshot, other?: IdentitySnapshot): boolean {
  const [ours, theirs] = [one?.packet, other?.packet] as (SignedPacket | undefined)[];
  return ours !== undefined && isNewer(ours, theirs);
}
