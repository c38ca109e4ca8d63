import {
  type EncryptedKey,
  HdKey,
  type KeyDerivationScheme,
  type PublicJwk,
  Records,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url, randomBytes } from '../../base/bytes.ts';
import { publicPart } from '../../base/crypto/jwk.ts';
import { privateKeyFromBytes, publicKeyToBytes } from '../../base/crypto/keys.ts';
import { WalletError } from '../../base/errors.ts';
import { aes256Ctr, eciesDecrypt } from '../../protocols/dwn/sdk/ciphers.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { RecordEncryption } from './types.ts';

export interface RecordEncryptionDependencies {
  identities: Pick<IdentityDirectory, 'encryptionKey'>;
}

type Place = Parameters<RecordEncryption['encrypt']>[1];

function schemeFor({ protocol, protocolPath, schema, dataFormat }: Place): KeyDerivationScheme {
  const scheme = protocol && protocolPath ? 'protocolPath' : schema ? 'schemas' : dataFormat && 'dataFormats';
  if (scheme) return scheme as KeyDerivationScheme;
  throw new WalletError(
    'invalidRequest',
    'An encrypted record needs a protocol path, a schema or a data format.',
  );
}

function leafSecret(
  root: string,
  scheme: KeyDerivationScheme,
  message: RecordsWriteMessage,
): Promise<Uint8Array> {
  return HdKey.derivePrivateKeyBytes(
    fromBase64Url(root),
    Records.constructKeyDerivationPath(scheme, message),
  );
}

/** The record's key. Rejects unless this entry was sealed for the root. */
async function unseal(root: string, sealed: EncryptedKey, message: RecordsWriteMessage): Promise<Uint8Array> {
  return eciesDecrypt(await leafSecret(root, sealed.derivationScheme, message), {
    ephemeralPublicKey: publicKeyToBytes(sealed.ephemeralPublicKey),
    initializationVector: fromBase64Url(sealed.initializationVector),
    messageAuthenticationCode: fromBase64Url(sealed.messageAuthenticationCode),
    ciphertext: fromBase64Url(sealed.encryptedKey),
  });
}

/** Every entry is tried, whatever its `rootKeyId`: the same key may be known under another id. */
async function recordKey(root: string, message: RecordsWriteMessage): Promise<Uint8Array> {
  const failures: unknown[] = [];
  for (const sealed of message.encryption?.keyEncryption ?? []) {
    try {
      return await unseal(root, sealed, message);
    } catch (error) {
      failures.push(error);
    }
  }
  throw new WalletError('forbidden', 'This record is encrypted for a key that this identity does not have.', {
    cause: failures,
  });
}

export function createRecordEncryption({ identities }: RecordEncryptionDependencies): RecordEncryption {
  return {
    async encrypt(did, place, plaintext) {
      const derivationScheme = schemeFor(place);
      const { keyId, privateKey } = await identities.encryptionKey(did);
      // The message will hold the URIs normalized, and its readers derive the key from those.
      const descriptor = {
        ...place,
        ...Records.normalizeFilter({ protocol: place.protocol, schema: place.schema }),
      };
      const secret = await leafSecret(privateKey.d, derivationScheme, {
        descriptor,
      } as unknown as RecordsWriteMessage);
      const publicKey = publicPart(privateKeyFromBytes('secp256k1', secret)) as PublicJwk;
      const [key, initializationVector] = [randomBytes(32), randomBytes(16)];
      return {
        ciphertext: await aes256Ctr(key, initializationVector, plaintext),
        encryptionInput: {
          key,
          initializationVector,
          keyEncryptionInputs: [{ derivationScheme, publicKeyId: keyId, publicKey }],
        },
      };
    },

    async decrypt(did, message, ciphertext) {
      const { encryption } = message;
      if (!encryption) return ciphertext;
      const { privateKey } = await identities.encryptionKey(did);
      const key = await recordKey(privateKey.d, message);
      try {
        return await aes256Ctr(key, fromBase64Url(encryption.initializationVector), ciphertext);
      } catch (cause) {
        throw new WalletError(
          'unavailable',
          'This record cannot be decrypted: its data or its encryption is damaged.',
          { cause },
        );
      }
    },
  };
}
