import { fromBase64Url, toBase64Url, utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import {
  ALGORITHM_OF,
  type Curve,
  PRIVATE_MEMBERS,
  type PublicJwk,
  publicPart,
} from '../../../base/crypto/jwk.ts';
import { PURPOSES, SIGNING_PURPOSES } from '../document.ts';
import { parseDocument } from '../document-schema.ts';
import { DidError } from '../resolution.ts';
import type { DidDocument, Purpose } from '../types.ts';

const PREFIX = 'did:jwk:';

export function didJwkOf(key: PublicJwk): string {
  const jwk = { alg: ALGORITHM_OF[key.crv as Curve], ...publicPart(key) };
  return `${PREFIX}${toBase64Url(utf8Bytes(JSON.stringify(jwk)))}`;
}

function decodeKey(did: string): PublicJwk {
  try {
    const key = JSON.parse(utf8Text(fromBase64Url(did.slice(PREFIX.length))));
    if (typeof key.kty === 'string') return key;
  } catch {
    // Reported below.
  }
  throw new DidError('invalidDid', 'This did:jwk does not hold a JSON Web Key.');
}

function purposesFor({ use, crv }: PublicJwk): readonly Purpose[] {
  if (use === 'enc' || crv === 'X25519') return ['keyAgreement'];
  return use === 'sig' ? SIGNING_PURPOSES : PURPOSES;
}

export function didJwkDocument(did: string): DidDocument {
  const publicKeyJwk = decodeKey(did);
  if (PRIVATE_MEMBERS.some((member) => member in publicKeyJwk)) {
    throw new DidError('invalidDid', 'This did:jwk holds a private key.');
  }
  const id = `${did}#0`;
  const document = {
    '@context': ['https://www.w3.org/ns/did/v1'],
    id: did,
    verificationMethod: [{ id, type: 'JsonWebKey', controller: did, publicKeyJwk }],
    ...Object.fromEntries(purposesFor(publicKeyJwk).map((purpose) => [purpose, [id]])),
  };
  return parseDocument(document, did);
}
