import { ALGORITHM_OF, isSigningCurve, type PrivateJwk, thumbprint } from '../../base/crypto/jwk.ts';
import type { KeyManager } from '../../base/crypto/key-manager.ts';
import type { Signer } from '../../base/crypto/signatures.ts';
import { WalletError } from '../../base/errors.ts';
import { findMethod, qualify, verificationMethods } from './document.ts';
import type { DidDocument, Purpose, VerificationMethod } from './types.ts';

export interface DidSigner extends Signer {
  verificationMethod: VerificationMethod;
}

/** A DID with its private keys, in the form that Web5's SDKs exchange. */
export interface PortableDid {
  uri: string;
  document: DidDocument;
  metadata: Record<string, unknown>;
  privateKeys: PrivateJwk[];
}

/** A DID, with the key manager that holds its private keys. */
export interface BearerDid {
  uri: string;
  document: DidDocument;
  metadata: Record<string, unknown>;
  keyManager: KeyManager;
  /** The first verification method that we can sign with, among those that fit the selector. */
  getSigner(selector?: { id?: string; purpose?: Purpose }): Promise<DidSigner>;
  export(): Promise<PortableDid>;
}

export function createBearerDid(
  document: DidDocument,
  keyManager: KeyManager,
  metadata: Record<string, unknown> = {},
): BearerDid {
  const uri = document.id;

  async function heldKeyId({ publicKeyJwk }: VerificationMethod): Promise<string | undefined> {
    const keyId = publicKeyJwk?.x && publicKeyJwk.crv ? await thumbprint(publicKeyJwk) : undefined;
    return keyId && (await keyManager.hasKey(keyId)) ? keyId : undefined;
  }

  return {
    uri,
    document,
    metadata,
    keyManager,

    async getSigner({ id, purpose } = {}) {
      const candidates =
        id === undefined
          ? verificationMethods(document, purpose)
          : [findMethod(document, id, purpose) ?? []].flat();
      for (const verificationMethod of candidates) {
        const curve = verificationMethod.publicKeyJwk?.crv ?? '';
        const keyId = await heldKeyId(verificationMethod);
        if (!keyId || !isSigningCurve(curve)) continue;
        return {
          verificationMethod,
          keyId: qualify(uri, verificationMethod.id),
          algorithm: ALGORITHM_OF[curve],
          sign: (data) => keyManager.sign(keyId, data),
        };
      }
      const wanted = `${id === undefined ? '' : ` ${id}`}${purpose ? ` for ${purpose}` : ''}`;
      throw new WalletError('invalidRequest', `This identity has no signing key${wanted} in the wallet.`);
    },

    async export() {
      const privateKeys = new Map<string, PrivateJwk>();
      for (const method of verificationMethods(document)) {
        const kid = await heldKeyId(method);
        if (!kid) continue;
        const key = await keyManager.exportKey(kid);
        // @web5/crypto picks its signer by `alg`.
        const alg = isSigningCurve(key.crv) ? ALGORITHM_OF[key.crv] : key.alg;
        privateKeys.set(kid, { ...key, alg, kid });
      }
      return { uri, document, metadata, privateKeys: [...privateKeys.values()] };
    },
  };
}
