import type { PublicJwk } from '../../base/crypto/jwk.ts';
import { type Jws, requireSignature } from '../../base/crypto/jws.ts';
import { WalletError } from '../../base/errors.ts';
import { findMethod } from './document.ts';
import { keyFromPem } from './public-keys.ts';
import type { DidDocument, DidResolver, Purpose, ResolveOptions, VerificationMethod } from './types.ts';

/** The document of an active DID, or an error that names the cause. */
export async function resolveDocument(
  resolver: DidResolver,
  did: string,
  options?: ResolveOptions,
): Promise<DidDocument> {
  const { didDocument, didDocumentMetadata, didResolutionMetadata } = await resolver.resolve(did, options);
  if (didDocumentMetadata.deactivated) throw new WalletError('invalidRequest', `${did} is deactivated.`);
  if (didDocument && !didResolutionMetadata.error) return didDocument;
  const { error, errorMessage } = didResolutionMetadata;
  const code = error === 'notFound' || error === 'internalError' ? 'unavailable' : 'invalidRequest';
  throw new WalletError(code, `${did} could not be looked up: ${errorMessage ?? error}`);
}

/** Undefined where the wallet cannot read the key. */
export const keyOfMethod = async ({
  publicKeyJwk,
  publicKeyPem,
}: VerificationMethod): Promise<PublicJwk | undefined> =>
  publicKeyJwk ?? (typeof publicKeyPem === 'string' ? keyFromPem(publicKeyPem) : undefined);

/** Checks a JWS against the key that its `kid` names, and resolves the DID that signed it. */
export async function verifyDidSignature(
  jws: Jws,
  resolver: DidResolver,
  { purpose, ...options }: ResolveOptions & { purpose?: Purpose } = {},
): Promise<string> {
  const { kid } = jws.header;
  if (typeof kid !== 'string' || !/^did:[^#]+#./.test(kid)) {
    throw new WalletError('invalidRequest', 'The signature does not name the key of a DID.');
  }
  const did = kid.replace(/[/?#].*$/s, '');
  const method = findMethod(await resolveDocument(resolver, did, options), kid, purpose);
  if (!method) throw new WalletError('invalidRequest', `${did} has no such signing key.`);
  await requireSignature(jws, [await keyOfMethod(method)]);
  return did;
}
