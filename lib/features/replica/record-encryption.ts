// The DWN's own scheme: the data is under a random key, and that key is sealed once for each reader.
//
// A reader's key is derived from the record's protocol path or schema, so a sealed key that is copied into a
// record elsewhere does not open. Such a key cannot be derived from a DID document, though. A record key that is
// sealed to the document's own key would open anywhere, so the counter of such a record is a MAC of its place.
import { equalBytes } from '@noble/ciphers/utils.js';
import { hmac } from '@noble/hashes/hmac.js';
import { sha256 } from '@noble/hashes/sha2.js';
import { concatBytes } from '@noble/hashes/utils.js';
import {
  type EncryptedKey,
  HdKey,
  type KeyDerivationScheme,
  type PublicJwk,
  Records,
  type RecordsWriteMessage,
} from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url, randomBytes, utf8Bytes } from '../../base/bytes.ts';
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

const HALF_A_COUNTER = 8;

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

/** The first half shows that the counter names a place. It is the half that counting blocks cannot reach. */
function counterFor(key: Uint8Array, { protocol, schema }: Place): Uint8Array {
  const half = (text: string): Uint8Array => hmac(sha256, key, utf8Bytes(text)).subarray(0, HALF_A_COUNTER);
  return concatBytes(
    half('bearer-wallet/shared-record/1'),
    half(JSON.stringify(protocol ? ['protocol', protocol] : ['schema', schema])),
  );
}

function unseal(secret: Uint8Array, sealed: EncryptedKey): Uint8Array {
  return eciesDecrypt(secret, {
    ephemeralPublicKey: publicKeyToBytes(sealed.ephemeralPublicKey),
    initializationVector: fromBase64Url(sealed.initializationVector),
    messageAuthenticationCode: fromBase64Url(sealed.messageAuthenticationCode),
    ciphertext: fromBase64Url(sealed.encryptedKey),
  });
}

/** Other software's counters are random. Their keys pass only inside a protocol. */
function unsealShared(
  root: string,
  sealed: EncryptedKey,
  { descriptor, encryption }: RecordsWriteMessage,
): Uint8Array {
  const key = unseal(fromBase64Url(root), sealed);
  const [counter, expected] = [
    fromBase64Url(encryption?.initializationVector ?? ''),
    counterFor(key, descriptor),
  ];
  const namesAPlace = equalBytes(counter.subarray(0, HALF_A_COUNTER), expected.subarray(0, HALF_A_COUNTER));
  if (namesAPlace ? equalBytes(counter, expected) : descriptor.protocol) return key;
  throw new Error('The key was sealed for another place.');
}

/** Every entry is tried, whatever its `rootKeyId`: the same key may be known under another id. */
async function recordKey(
  did: string,
  root: string,
  message: RecordsWriteMessage,
  onlyShared: boolean,
): Promise<Uint8Array> {
  const failures: unknown[] = [];
  const isOurs = ({ rootKeyId }: EncryptedKey): number => Number(rootKeyId.startsWith(did));
  for (const sealed of message.encryption?.keyEncryption.toSorted((a, b) => isOurs(b) - isOurs(a)) ?? []) {
    const derived = async (): Promise<Uint8Array> =>
      unseal(await leafSecret(root, sealed.derivationScheme, message), sealed);
    const shared = async (): Promise<Uint8Array> => unsealShared(root, sealed, message);
    for (const attempt of onlyShared ? [shared] : [derived, shared]) {
      try {
        return await attempt();
      } catch (error) {
        failures.push(error);
      }
    }
  }
  throw new WalletError('forbidden', 'This record is encrypted for a key that this identity does not have.', {
    cause: failures,
  });
}

export function createRecordEncryption({ identities }: RecordEncryptionDependencies): RecordEncryption {
  return {
    async encrypt(did, place, plaintext, readers = []) {
      const derivationScheme = schemeFor(place);
      const { keyId, privateKey } = await identities.encryptionKey(did);
      // The message will hold the URIs normalized, and its readers derive the key from those.
      const descriptor = {
        ...place,
        ...Records.normalizeFilter({ protocol: place.protocol, schema: place.schema }),
      } as Place;
      const secret = await leafSecret(privateKey.d, derivationScheme, {
        descriptor,
      } as unknown as RecordsWriteMessage);
      const own = {
        publicKeyId: keyId,
        publicKey: publicPart(privateKeyFromBytes('secp256k1', secret)) as PublicJwk,
      };
      const key = randomBytes(32);
      const initializationVector = readers.length > 0 ? counterFor(key, descriptor) : randomBytes(16);
      return {
        ciphertext: await aes256Ctr(key, initializationVector, plaintext),
        encryptionInput: {
          key,
          initializationVector,
          keyEncryptionInputs: [own, ...readers].map((reader) => ({ ...reader, derivationScheme })),
        },
      };
    },

    async decrypt(did, message, ciphertext, { onlyShared = false } = {}) {
      const { encryption } = message;
      if (!encryption) return ciphertext;
      const { privateKey } = await identities.encryptionKey(did);
      const key = await recordKey(did, privateKey.d, message, onlyShared);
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
