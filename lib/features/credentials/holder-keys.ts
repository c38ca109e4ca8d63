// The keys that SD-JWT credentials are bound to. Each is random and serves one copy, so that verifiers
// cannot link the user by it. It is kept in the credential's encrypted entry, and so syncs and restores with it.
import { ALGORITHM_OF, type Curve, type PrivateJwk, type PublicJwk } from '../../base/crypto/jwk.ts';
import { generateKey } from '../../base/crypto/keys.ts';
import { createSign, type Signer } from '../../base/crypto/signatures.ts';
import { WalletError } from '../../base/errors.ts';
import type { Credential } from '../../protocols/credentials/credential.ts';
import { isSameKey } from '../../protocols/did/public-keys.ts';
import { member } from '../../protocols/forms/schema.ts';

export const createHolderKey = (curve: Curve = 'P-256'): PrivateJwk => generateKey(curve);

export async function holderSigner(key: PrivateJwk): Promise<Signer> {
  return { keyId: '', algorithm: ALGORITHM_OF[key.crv as Curve], sign: await createSign(key) };
}

/** Undefined for a credential that is bound to no key. Throws if it is bound to none of these. */
export function keyFor({ format, vc }: Credential, keys: PrivateJwk[]): PrivateJwk | undefined {
  if (format !== 'dc+sd-jwt' || !vc.cnf) return undefined;
  const key = keys.find((one) => isSameKey(one, member(vc.cnf, 'jwk') as PublicJwk | undefined));
  if (key) return key;
  throw new WalletError(
    'invalidRequest',
    'The credential is bound to a key that this wallet does not have. Ask its issuer for a new one.',
  );
}
