// Stands for the engine's Encryption, without Node's crypto and eciesjs.
import { aes256Ctr, eciesDecrypt, eciesEncrypt, type SealedKey } from './ciphers.ts';
import { contentOf, type EngineStream } from './data-stream.ts';

async function applyAes(key: Uint8Array, counter: Uint8Array, stream: EngineStream): Promise<EngineStream> {
  return { content: await aes256Ctr(key, counter, await contentOf(stream)) };
}

export const Encryption = {
  aes256CtrEncrypt: applyAes,
  aes256CtrDecrypt: applyAes,
  eciesSecp256k1Encrypt: async (publicKey: Uint8Array, plaintext: Uint8Array): Promise<SealedKey> =>
    eciesEncrypt(publicKey, plaintext),
  eciesSecp256k1Decrypt: async (input: SealedKey & { privateKey: Uint8Array }): Promise<Uint8Array> =>
    eciesDecrypt(input.privateKey, input),
};

export const EncryptionAlgorithm = { Aes256Ctr: 'A256CTR', EciesSecp256k1: 'ECIES-ES256K' };
