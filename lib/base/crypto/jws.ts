// Compact JWS over a Signer. jose needs the key itself and lacks ES256K; the vault hands out neither.
import { fromBase64Url, toBase64Url, utf8Bytes, utf8Text } from '../bytes.ts';
import { WalletError } from '../errors.ts';
import { ALGORITHM_OF, isSigningCurve, type PublicJwk } from './jwk.ts';
import { type Signer, verifySignature } from './signatures.ts';
import { isVerifyOnlyAlgorithm, isVerifyOnlyKey, verifyWith } from './verify-only.ts';

export type JsonObject = Record<string, unknown>;

export interface Jws {
  header: JsonObject;
  payload: Uint8Array;
  signature: Uint8Array;
  signedBytes: Uint8Array;
}

export interface Jwt extends Jws {
  claims: JsonObject;
}

const COMPACT = /^([\w-]+)\.([\w-]*)\.([\w-]+)$/;

const jsonBytes = (value: unknown): Uint8Array => utf8Bytes(JSON.stringify(value));

function parseObject(bytes: Uint8Array): JsonObject {
  const value: unknown = JSON.parse(utf8Text(bytes));
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw new TypeError('no object');
  return value as JsonObject;
}

export async function signJws(
  signer: Signer,
  payload: Uint8Array,
  { header, detached = false }: { header?: JsonObject; detached?: boolean } = {},
): Promise<string> {
  const encodedHeader = toBase64Url(jsonBytes({ alg: signer.algorithm, kid: signer.keyId, ...header }));
  const encodedPayload = toBase64Url(payload);
  const signature = await signer.sign(utf8Bytes(`${encodedHeader}.${encodedPayload}`));
  return `${encodedHeader}.${detached ? '' : encodedPayload}.${toBase64Url(signature)}`;
}

export function signJwt(signer: Signer, claims: JsonObject, header?: JsonObject): Promise<string> {
  return signJws(signer, jsonBytes(claims), { header: { typ: 'JWT', ...header } });
}

/** Reads a JWS without verifying it. */
export function decodeJws(compact: string, detachedPayload?: Uint8Array): Jws {
  try {
    const [, header = '', attached = '', signature = ''] = COMPACT.exec(compact) ?? [];
    if (detachedPayload && attached) throw new TypeError('the payload is not detached');
    return {
      header: parseObject(fromBase64Url(header)),
      payload: detachedPayload ?? fromBase64Url(attached),
      signature: fromBase64Url(signature),
      signedBytes: utf8Bytes(`${header}.${detachedPayload ? toBase64Url(detachedPayload) : attached}`),
    };
  } catch (cause) {
    throw new WalletError('invalidRequest', 'The signed text is not a well-formed JWS.', { cause });
  }
}

/** Reads a JWT without verifying it. */
export function decodeJwt(compact: string): Jwt {
  const jws = decodeJws(compact);
  try {
    return { ...jws, claims: parseObject(jws.payload) };
  } catch {
    throw new WalletError('invalidRequest', 'The claims of the JWT are not a JSON object.');
  }
}

export async function isSignedBy(jws: Jws, key: PublicJwk): Promise<boolean> {
  if ('crit' in jws.header) return false;
  if (!isSigningCurve(key.crv)) return verifyWith(jws.header.alg, key, jws.signature, jws.signedBytes);
  // TBD's SDKs also write the curve's name, as RFC 9864 does for Ed25519.
  const fitsKey = jws.header.alg === ALGORITHM_OF[key.crv] || jws.header.alg === key.crv;
  return fitsKey && verifySignature(key, jws.signature, jws.signedBytes);
}

/** Throws unless one of the keys signed it. What the wallet cannot check is not called a bad signature. */
export async function requireSignature(jws: Jws, keys: (PublicJwk | undefined)[]): Promise<void> {
  const usable = keys.flatMap((key) =>
    key && (isSigningCurve(key.crv) || isVerifyOnlyKey(key)) ? [key] : [],
  );
  for (const key of usable) if (await isSignedBy(jws, key)) return;
  const { alg } = jws.header;
  const isKnown =
    alg === 'none' || isVerifyOnlyAlgorithm(alg) || Object.entries(ALGORITHM_OF).flat().includes(String(alg));
  if (isKnown && usable.length === keys.length && !('crit' in jws.header)) {
    throw new WalletError('invalidRequest', 'The signature is not valid.');
  }
  throw new WalletError(
    'invalidRequest',
    'The wallet cannot check the signature: it does not support its algorithm, header or kind of key.',
  );
}
