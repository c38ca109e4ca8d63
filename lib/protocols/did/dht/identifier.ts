import { base32nopad } from '@scure/base';
import type { PublicJwk } from '../../../base/crypto/jwk.ts';
import { publicKeyToBytes } from '../../../base/crypto/keys.ts';
import { SIGNING_PURPOSES } from '../document.ts';
import { withKey } from '../edit.ts';
import { keyFromBytes } from '../public-keys.ts';
import { DidError } from '../resolution.ts';
import type { DidDocument } from '../types.ts';

const PREFIX = 'did:dht:';

// z-base-32 is RFC 4648's base 32 with another alphabet.
const Z_BASE_32 = 'ybndrfg8ejkmcpqxot1uwisza345h769';
const BASE_32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

const translate = (text: string, from: string, to: string): string =>
  Array.from(text, (character) => to[from.indexOf(character)] ?? '?').join('');

export const isDidDht = (did: string): boolean => did.startsWith(PREFIX);

export const suffixOf = (did: string): string => did.slice(PREFIX.length);

export function didDhtOf(identityKey: PublicJwk): string {
  return `${PREFIX}${translate(base32nopad.encode(publicKeyToBytes(identityKey)), BASE_32, Z_BASE_32)}`;
}

export function identityKeyOf(did: string): PublicJwk {
  let bytes: Uint8Array;
  try {
    bytes = base32nopad.decode(translate(suffixOf(did), Z_BASE_32, BASE_32));
  } catch {
    throw new DidError('invalidPublicKey', 'This did:dht is mistyped or cut short: it does not spell a key.');
  }
  return keyFromBytes('Ed25519', bytes);
}

/** The least that a did:dht document holds. */
export function didDhtDocument(identityKey: PublicJwk): DidDocument {
  return withKey({ id: didDhtOf(identityKey) }, { name: '0', key: identityKey, purposes: SIGNING_PURPOSES });
}
