import type { PublicJwk } from '../../../base/crypto/jwk.ts';
import { SIGNING_PURPOSES } from '../document.ts';
import { keyFromMultibase, keyToMultibase } from '../public-keys.ts';
import type { DidDocument } from '../types.ts';

const PREFIX = 'did:key:';

export function didKeyOf(key: PublicJwk): string {
  return `${PREFIX}${keyToMultibase(key)}`;
}

/** In the JsonWebKey2020 format, because the DWN engine reads no multibase key. */
export function didKeyDocument(did: string): DidDocument {
  const multibase = did.slice(PREFIX.length);
  const publicKeyJwk = keyFromMultibase(multibase);
  const id = `${did}#${multibase}`;
  const purposes = publicKeyJwk.crv === 'X25519' ? ['keyAgreement'] : SIGNING_PURPOSES;
  return {
    '@context': ['https://www.w3.org/ns/did/v1', 'https://w3id.org/security/suites/jws-2020/v1'],
    id: did,
    verificationMethod: [{ id, type: 'JsonWebKey2020', controller: did, publicKeyJwk }],
    ...Object.fromEntries(purposes.map((purpose) => [purpose, [id]])),
  };
}
