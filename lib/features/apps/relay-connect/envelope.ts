// The two JWEs of Web5 Connect. Its only specification is oidc.ts in @web5/agent 0.8.1, which departs
// from RFC 7516: the additional data is the header's JSON, and not its base64url form.
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js';
import { ed25519, x25519 } from '@noble/curves/ed25519.js';
import { hkdf } from '@noble/hashes/hkdf.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { fromBase64Url, randomBytes, toBase64Url, utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import type { PrivateJwk, PublicJwk } from '../../../base/crypto/jwk.ts';
import { WalletError } from '../../../base/errors.ts';

const NONCE_LENGTH = 24;
const TAG_LENGTH = 16;

export function openRequest(jwe: string, key: Uint8Array): string {
  try {
    const [header = '', , nonce = '', ciphertext = '', tag = ''] = jwe.trim().split('.');
    const sealed = Uint8Array.from([...fromBase64Url(ciphertext), ...fromBase64Url(tag)]);
    return utf8Text(xchacha20poly1305(key, fromBase64Url(nonce), fromBase64Url(header)).decrypt(sealed));
  } catch {
    throw new WalletError('invalidRequest', 'The key in the link does not open the app’s request.');
  }
}

function sharedKey(ours: PrivateJwk, theirs: PublicJwk): Uint8Array {
  const secret = x25519.getSharedSecret(
    ed25519.utils.toMontgomerySecret(fromBase64Url(ours.d)),
    ed25519.utils.toMontgomery(fromBase64Url(theirs.x)),
  );
  return hkdf(sha256, secret, undefined, undefined, 32);
}

interface Seal {
  delegateKey: PrivateJwk;
  delegateKeyId: string;
  appKey: PublicJwk;
  pin: string;
}

export function sealResponse(jwt: string, { delegateKey, delegateKeyId, appKey, pin }: Seal): string {
  const header = { alg: 'dir', cty: 'JWT', enc: 'XC20P', typ: 'JWT', kid: delegateKeyId };
  // The app rebuilds these bytes from the header and the typed PIN, so the PIN must come last.
  const additionalData = utf8Bytes(JSON.stringify({ ...header, pin }));
  const nonce = randomBytes(NONCE_LENGTH);
  const sealed = xchacha20poly1305(sharedKey(delegateKey, appKey), nonce, additionalData).encrypt(
    utf8Bytes(jwt),
  );
  const parts = [utf8Bytes(JSON.stringify(header)), new Uint8Array(), nonce];
  return [...parts, sealed.subarray(0, -TAG_LENGTH), sealed.subarray(-TAG_LENGTH)].map(toBase64Url).join('.');
}
