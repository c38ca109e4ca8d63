import { authenticate, Message, RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { WalletError } from '../common/errors.ts';
import { dataCidOf } from '../dwn/sdk/content-ids.ts';
import type { RecordData } from '../dwn/types.ts';
import type { Visit } from './types.ts';

/**
 * Anyone can copy the ciphertext and sealed key of a record into one of their own. A key derived from the
 * protocol path opens only within that protocol; any other is used only for what the user wrote.
 */
async function mayOpen({ services, did }: Visit, write: RecordsWriteMessage): Promise<boolean> {
  if (write.descriptor.protocol !== undefined) {
    return write.encryption?.keyEncryption.every((key) => key.derivationScheme === 'protocolPath') ?? false;
  }
  const { signature, authorDelegatedGrant } = write.authorization;
  if (authorDelegatedGrant || signature.signatures.length !== 1 || Message.getSigner(write) !== did)
    return false;
  await RecordsWrite.parse(write);
  await authenticate({ signature }, services.resolver as Parameters<typeof authenticate>[1]);
  return true;
}

/** The data as its writer gave it. What is encrypted to someone else stays as it is. */
export async function plaintextOf(
  visit: Visit,
  write: RecordsWriteMessage,
  data: RecordData,
): Promise<RecordData> {
  if (!write.encryption) return data;
  try {
    return (await mayOpen(visit, write))
      ? await visit.services.encryption.decrypt(visit.did, write, data)
      : data;
  } catch (error) {
    if (error instanceof WalletError && error.code === 'locked') throw error;
    return data;
  }
}

/**
 * The stored form of an encrypted record's plaintext, or nothing if it is not that record's. In counter
 * mode, decrypting and encrypting are one operation.
 */
export async function ciphertextOf(
  visit: Visit,
  write: RecordsWriteMessage,
  plaintext: RecordData,
): Promise<RecordData | undefined> {
  const ciphertext = await plaintextOf(visit, write, plaintext);
  return (await dataCidOf(ciphertext)) === write.descriptor.dataCid ? ciphertext : undefined;
}
