// Which private keys belong to an identity, and getting them into the vault.

import { secp256k1 } from '@noble/curves/secp256k1.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { fromBase64Url, utf8Bytes } from '../../base/bytes.ts';
import { isSigningCurve, type PrivateJwk, type PublicJwk, thumbprint } from '../../base/crypto/jwk.ts';
import type { KeyManager } from '../../base/crypto/key-manager.ts';
import { privateKeyFromBytes } from '../../base/crypto/keys.ts';
import { hasCode } from '../../base/errors.ts';
import { createBearerDid } from '../../protocols/did/bearer-did.ts';
import { qualify, verificationMethods } from '../../protocols/did/document.ts';
import { isSameKey } from '../../protocols/did/public-keys.ts';
import { fragmentOf } from '../../protocols/did/syntax.ts';
import type { DidDocument } from '../../protocols/did/types.ts';
import type { Keyring } from '../vault/types.ts';
import { addedKeySlots, SLOTS } from './derivation.ts';
import type { IdentityRow } from './tables.ts';

export type IdentityVault = Pick<Keyring, 'keys' | 'deriveKey' | 'onLockChange'>;

export function publicKeysOf(document: DidDocument): PublicJwk[] {
  return verificationMethods(document).flatMap(({ publicKeyJwk: key }) => (key?.x && key.crv ? key : []));
}

/** Puts in the vault each key of the document that the phrase gives, such as one added on another device. */
export async function recoverKeys(
  vault: IdentityVault,
  document: DidDocument,
  index?: number,
): Promise<void> {
  if (index === undefined) return;
  const slots = new Set([...Object.values(SLOTS), ...addedKeySlots()]);
  for (const wanted of publicKeysOf(document)) {
    if (!isSigningCurve(wanted.crv) || (await vault.keys.hasKey(await thumbprint(wanted)))) continue;
    for (const slot of slots) {
      const key = await vault.deriveKey(index, slot, wanted.crv);
      if (!isSameKey(key, wanted)) continue;
      await vault.keys.importKey(key);
      break;
    }
  }
}

/**
 * The document's secp256k1 agreement key. Without one, a key that follows from the signing key, so
 * that every wallet that imports the identity reads the same records.
 */
export async function chooseEncryptionKey(
  keys: KeyManager,
  document: DidDocument,
): Promise<IdentityRow['encryptionKey']> {
  for (const { id, publicKeyJwk } of verificationMethods(document, 'keyAgreement')) {
    const keyId = publicKeyJwk?.crv === 'secp256k1' && (await thumbprint(publicKeyJwk));
    if (keyId && (await keys.hasKey(keyId))) return { id: qualify(document.id, fragmentOf(id)), keyId };
  }
  const { verificationMethod } = await createBearerDid(document, keys).getSigner();
  const { d } = await keys.exportKey(await thumbprint(verificationMethod.publicKeyJwk as PublicJwk));
  const seed = hkdf(sha256, fromBase64Url(d), undefined, utf8Bytes('bearer-wallet/record-encryption/1'), 48);
  const key = privateKeyFromBytes('secp256k1', secp256k1.utils.randomSecretKey(seed));
  return { id: qualify(document.id, 'enc'), keyId: await keys.importKey(key) };
}

/** The key that signs the identity's records, the one that encrypts them, and any that a service names. */
export async function isEssentialKey(keys: KeyManager, row: IdentityRow, id: string): Promise<boolean> {
  const { did, document, encryptionKey } = row;
  const signer = await createBearerDid(document, keys)
    .getSigner()
    .catch((error: unknown) => {
      // The wallet holds none of its signing keys.
      if (!hasCode(error, 'invalidRequest')) throw error;
    });
  const named = (document.service ?? []).flatMap(({ sig, enc }) => [sig, enc].flat());
  return ['0', signer?.keyId, encryptionKey.id, ...named].some(
    (essential) => typeof essential === 'string' && qualify(did, essential) === qualify(did, id),
  );
}

/** The thumbprints of its keys that the vault holds. */
export async function heldKeyIds(keys: KeyManager, row: IdentityRow): Promise<string[]> {
  const listed = await Promise.all(publicKeysOf(row.document).map(thumbprint));
  const ids = [...new Set([...listed, row.encryptionKey.keyId])];
  const isHeld = await Promise.all(ids.map((id) => keys.hasKey(id)));
  return ids.filter((_, position) => isHeld[position]);
}

export async function importKeys(keys: KeyManager, privateKeys: readonly PrivateJwk[]): Promise<void> {
  for (const key of privateKeys) await keys.importKey(key);
}
