// Which keys of the phrase make which document. Changing any of it loses people their identities.

import { randomBytes } from '../../base/bytes.ts';
import type { Curve, PrivateJwk } from '../../base/crypto/jwk.ts';
import { WalletError } from '../../base/errors.ts';
import { didDhtDocument, didDhtOf } from '../../protocols/did/dht/identifier.ts';
import { SIGNING_PURPOSES } from '../../protocols/did/document.ts';
import { withKey } from '../../protocols/did/edit.ts';
import { didIonDocument, didIonOf } from '../../protocols/did/methods/ion.ts';
import { didJwkDocument, didJwkOf } from '../../protocols/did/methods/jwk.ts';
import { didKeyDocument, didKeyOf } from '../../protocols/did/methods/key.ts';
import { didWebOf } from '../../protocols/did/methods/web.ts';
import type { DidDocument } from '../../protocols/did/types.ts';
import type { Keyring } from '../vault/types.ts';
import type { DidMethod, Identity, NewIdentity } from './types.ts';

/** No two methods share a slot. Slots 8 to 10 are those of recovery's directory. */
export const SLOTS = { dht: 0, dhtSig: 1, dhtEnc: 2, jwk: 3, key: 4, web: 5, webEnc: 6, firstAdded: 16 };
export const MAX_ADDED_KEYS = 32;
/** A did:ion has no added keys. It uses their slots, because version 0.1.0 looks for an identity's keys there. */
const ION_SLOTS = { sig: 16, enc: 17, update: 18, recovery: 19 };

export type KeySource = Pick<Keyring, 'deriveKey'>;

/** Version 0.1.0 counts up from the highest index that it has seen, so this many stay free at either end. */
export const COUNTED_INDEXES = 2 ** 20;

/** Random, because a device cannot know which indexes the phrase has had on others. */
export function newIndex(): number {
  const index = new DataView(randomBytes(4).buffer).getUint32(0) >>> 1;
  return index >= COUNTED_INDEXES && index < 2 ** 31 - COUNTED_INDEXES ? index : newIndex();
}

/** With the phrase, all that gives an identity's DID, but for a did:web. */
export interface Derivation {
  index: number;
  method: DidMethod;
  /** Of the key that the DID is made from. */
  curve: Curve;
}

export function derivationOf({ did, document, derivationIndex: index }: Identity): Derivation | undefined {
  const method = did.split(':')[1] as DidMethod;
  const curve = method === 'dht' ? 'Ed25519' : (document.verificationMethod?.[0]?.publicKeyJwk?.crv as Curve);
  return index === undefined ? undefined : { index, method, curve };
}

export interface KeyedDocument {
  document: DidDocument;
  keys: PrivateJwk[];
}

export async function didDhtAt(vault: KeySource, index: number): Promise<string> {
  return didDhtOf(await vault.deriveKey(index, SLOTS.dht, 'Ed25519'));
}

const withEncryptionKey = (document: DidDocument, key: PrivateJwk): DidDocument =>
  withKey(document, { name: 'enc', key, purposes: ['keyAgreement'] });

export async function deriveDocument(
  vault: KeySource,
  index: number,
  { method = 'dht', curve = 'Ed25519', webAddress }: Pick<NewIdentity, 'method' | 'curve' | 'webAddress'>,
): Promise<KeyedDocument> {
  const derive = (slot: number, on: Curve): Promise<PrivateJwk> => vault.deriveKey(index, slot, on);
  if (method === 'ion') {
    const [sig, enc] = [await derive(ION_SLOTS.sig, curve), await derive(ION_SLOTS.enc, 'secp256k1')];
    const did = didIonOf(
      [
        { id: 'sig', key: sig, purposes: SIGNING_PURPOSES },
        { id: 'enc', key: enc, purposes: ['keyAgreement'] },
      ],
      await derive(ION_SLOTS.update, 'secp256k1'),
      await derive(ION_SLOTS.recovery, 'secp256k1'),
    );
    return { document: didIonDocument(did), keys: [sig, enc] };
  }
  const key = await derive(SLOTS[method], method === 'dht' ? 'Ed25519' : curve);
  if (method === 'jwk') return { document: didJwkDocument(didJwkOf(key)), keys: [key] };
  if (method === 'key') return { document: didKeyDocument(didKeyOf(key)), keys: [key] };
  if (method === 'dht') {
    const [sig, enc] = [await derive(SLOTS.dhtSig, curve), await derive(SLOTS.dhtEnc, 'secp256k1')];
    const purposes = ['authentication', 'assertionMethod'] as const;
    const signing = withKey(didDhtDocument(key), { name: 'sig', key: sig, purposes });
    return { document: withEncryptionKey(signing, enc), keys: [key, sig, enc] };
  }
  if (!webAddress?.trim())
    throw new WalletError('invalidRequest', 'A did:web needs the address of your website.');
  const empty = { '@context': ['https://www.w3.org/ns/did/v1'], id: didWebOf(webAddress) };
  const enc = await derive(SLOTS.webEnc, 'secp256k1');
  const signing = withKey(empty, { name: 'sig', key, purposes: SIGNING_PURPOSES });
  return { document: withEncryptionKey(signing, enc), keys: [key, enc] };
}

export function addedKeySlots(): number[] {
  return Array.from({ length: MAX_ADDED_KEYS }, (_, count) => SLOTS.firstAdded + count);
}
