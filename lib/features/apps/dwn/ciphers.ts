import { authenticate, RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { hasCode, isExpected, messageOf, WalletError } from '../../../base/errors.ts';
import { isAuthoredAloneBy } from '../../../protocols/dwn/authorship.ts';
import { isEncryptionSigned } from '../../../protocols/dwn/readers.ts';
import { cidOf, dataCidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { RecordData } from '../../../protocols/dwn/types.ts';
import { invalid } from './engine.ts';
import type { CallContext } from './types.ts';

async function isSealedByUser({ services, did }: CallContext, write: RecordsWriteMessage): Promise<boolean> {
  const { signature } = write.authorization;
  if (!isAuthoredAloneBy(did, write) || !isEncryptionSigned(write)) return false;
  // The replica has checked what it holds, perhaps with a key that has since left the DID document.
  if ((await services.replica.has(did, [cidOf(write)]))[0]) return true;
  try {
    await RecordsWrite.parse(write);
    await authenticate({ signature }, services.resolver as Parameters<typeof authenticate>[1]);
    return true;
  } catch (error) {
    throw new WalletError('unavailable', `An encrypted record could not be verified: ${messageOf(error)}`);
  }
}

/**
 * Anyone can copy the ciphertext and sealed key of a record into one of their own. A key derived from the
 * protocol path opens only within that protocol, and a shared one only where it was made. Any other is used
 * only for what the user sealed.
 */
async function decrypt(
  context: CallContext,
  write: RecordsWriteMessage,
  data: RecordData,
): Promise<RecordData> {
  const { services, did } = context;
  if (write.descriptor.protocol === undefined)
    return services.encryption.decrypt(did, write, data, {
      onlyShared: !(await isSealedByUser(context, write)),
    });
  const keyEncryption = write.encryption?.keyEncryption.filter(
    (key) => key.derivationScheme === 'protocolPath',
  );
  return services.encryption.decrypt(
    did,
    { ...write, encryption: { ...write.encryption, keyEncryption } } as RecordsWriteMessage,
    data,
  );
}

/** The data as its writer gave it. What cannot be decrypted stays as it is, with the cause. */
export async function opened(
  context: CallContext,
  write: RecordsWriteMessage,
  data: RecordData,
): Promise<{ data: RecordData; problem?: string }> {
  if (!write.encryption) return { data };
  try {
    return { data: await decrypt(context, write, data) };
  } catch (cause) {
    if (hasCode(cause, 'forbidden')) return { data, problem: cause.message };
    if (isExpected(cause)) throw cause;
    // Whoever wrote the record chose all that decrypting reads.
    throw new WalletError('unavailable', 'The encryption of a record is malformed.', { cause });
  }
}

/** Throws unless a change that brings no data may keep this write's sealed key. */
export async function requireKeyToCarryOver(
  context: CallContext,
  write: RecordsWriteMessage,
  dataFormat: string,
): Promise<void> {
  // The user's signature on the change would make a copied key pass for one that the user sealed.
  if (write.descriptor.protocol === undefined && !(await isSealedByUser(context, write))) {
    throw invalid('someone else encrypted this record, so it can be changed only together with new data.');
  }
  const dependsOnFormat = write.encryption?.keyEncryption.some(
    (key) => key.derivationScheme === 'dataFormats',
  );
  if (dependsOnFormat && dataFormat !== write.descriptor.dataFormat) {
    throw invalid(
      "this record's key depends on its dataFormat, which can change only together with new data.",
    );
  }
}

/**
 * The stored form of an encrypted record's plaintext, or nothing if it is not that record's. In counter
 * mode, decrypting and encrypting are one operation.
 */
export async function ciphertextOf(
  context: CallContext,
  write: RecordsWriteMessage,
  plaintext: RecordData,
): Promise<RecordData | undefined> {
  const { data: ciphertext } = await opened(context, write, plaintext);
  return (await dataCidOf(ciphertext)) === write.descriptor.dataCid ? ciphertext : undefined;
}
