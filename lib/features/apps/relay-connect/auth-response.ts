import type { DataEncodedRecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import type { AddressGuard } from '../../../base/addresses.ts';
import type { PrivateJwk } from '../../../base/crypto/jwk.ts';
import { signJwt } from '../../../base/crypto/jws.ts';
import { createMemoryKeyManager } from '../../../base/crypto/key-manager.ts';
import { generateKey } from '../../../base/crypto/keys.ts';
import { WalletError } from '../../../base/errors.ts';
import { request } from '../../../base/http.ts';
import { SECOND } from '../../../base/time.ts';
import { type BearerDid, createBearerDid } from '../../../protocols/did/bearer-did.ts';
import { didJwkDocument, didJwkOf } from '../../../protocols/did/methods/jwk.ts';
import type { AuthRequest } from './auth-request.ts';
import { sealResponse } from './envelope.ts';

const RESPONSE_SECONDS = 600;

/** The DID that the app will act as. The wallet hands its key over and keeps no copy. */
export interface Delegate extends BearerDid {
  key: PrivateJwk;
}

export async function createDelegate(): Promise<Delegate> {
  const key = generateKey('Ed25519');
  const keys = createMemoryKeyManager();
  await keys.importKey(key);
  return { ...createBearerDid(didJwkDocument(didJwkOf(key)), keys), key };
}

interface AuthResponse {
  did: string;
  delegate: Delegate;
  grants: DataEncodedRecordsWriteMessage[];
  pin: string;
}

export async function postAuthResponse(
  { appDid, appKey, nonce, state, callback }: AuthRequest,
  { did, delegate, grants, pin }: AuthResponse,
  guard: AddressGuard,
): Promise<void> {
  const signer = await delegate.getSigner();
  const iat = Math.floor(Date.now() / SECOND);
  const jwt = await signJwt(signer, {
    iss: did,
    sub: delegate.uri,
    aud: appDid,
    nonce,
    iat,
    exp: iat + RESPONSE_SECONDS,
    delegateGrants: grants,
    delegatePortableDid: await delegate.export(),
  });
  const sealed = sealResponse(jwt, { delegateKey: delegate.key, delegateKeyId: signer.keyId, appKey, pin });
  const response = await request(callback, {
    guard,
    method: 'POST',
    body: new URLSearchParams({ id_token: sealed, state }),
  });
  if (!response.ok) {
    throw new WalletError(
      'unavailable',
      `${new URL(callback).host} refused the answer with ${response.status}.`,
    );
  }
}
