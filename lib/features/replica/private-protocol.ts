// How the wallet's own data lies in a DWN. All of this is a stored format.
import { hkdf } from '@noble/hashes/hkdf.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { ProtocolsConfigure } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { fromBase64Url, toBase64Url, utf8Bytes } from '../../base/bytes.ts';
import type { PrivateJwk } from '../../base/crypto/jwk.ts';
import type { Signer } from '../../base/crypto/signatures.ts';
import { WALLET_PROTOCOL } from '../../protocols/dwn/reserved-protocols.ts';

export const ENTRY_PLACE = {
  protocol: WALLET_PROTOCOL,
  protocolPath: 'entry',
  dataFormat: 'application/json',
};

export const ENVELOPE_VERSION = 1;

/** The plaintext of an entry. Of a newer one, only the version is understood. */
export const EnvelopeSchema = v.object({
  version: v.number(),
  key: v.optional(v.unknown()),
  value: v.optional(v.unknown()),
});
export type Envelope = v.InferOutput<typeof EnvelopeSchema>;

/** Its date is fixed, so that installing it on a new device never replaces a later release's definition. */
export function configureWalletProtocol(signer: Signer): Promise<ProtocolsConfigure> {
  return ProtocolsConfigure.create({
    signer,
    messageTimestamp: '2024-01-01T00:00:00.000000Z',
    definition: {
      protocol: WALLET_PROTOCOL,
      published: false,
      types: { entry: {} },
      structure: { entry: {} },
    },
  });
}

/** A tag by which the identity's devices find an entry, and from which a server learns nothing. */
export function blind(root: PrivateJwk, ...names: string[]): string {
  const key = hkdf(sha256, fromBase64Url(root.d), undefined, utf8Bytes('bearer-wallet private tags 1'), 32);
  return toBase64Url(hmac(sha256, key, utf8Bytes(JSON.stringify(names))).subarray(0, 16));
}
