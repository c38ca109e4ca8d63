// The names and numbers of did:dht's property mapping and key type index.
import type { KeyType } from '../public-keys.ts';
import type { DidDocument, Purpose } from '../types.ts';

/** All that a packet says. */
export interface DhtContent {
  document: DidDocument;
  deactivated?: boolean;
  /** Indexed types. */
  types?: number[];
  /** Authoritative gateways. */
  gateways?: string[];
  /** The `_prv` record, unverified, and kept so that an edit does not drop it. */
  previous?: string;
}

/** By their number in the index. */
export const KEY_TYPES: readonly { curve: KeyType; algorithm: string }[] = [
  { curve: 'Ed25519', algorithm: 'EdDSA' },
  { curve: 'secp256k1', algorithm: 'ES256K' },
  { curve: 'P-256', algorithm: 'ES256' },
  { curve: 'X25519', algorithm: 'ECDH-ES+A256KW' },
];

export const RELATIONSHIPS: readonly (readonly [string, Purpose])[] = [
  ['auth', 'authentication'],
  ['asm', 'assertionMethod'],
  ['agm', 'keyAgreement'],
  ['inv', 'capabilityInvocation'],
  ['del', 'capabilityDelegation'],
];
