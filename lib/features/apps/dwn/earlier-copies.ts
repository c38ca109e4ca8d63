// A call that is sent again carries the same timestamp, so it builds the same descriptor. Its signature
// and its ciphertext can differ, though, and then the engine would take it for a new message.
import type { GenericMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { RecordData } from '../../../protocols/dwn/types.ts';
import { ciphertextOf } from './ciphers.ts';
import { checked, isWrite, timestampOf } from './engine.ts';
import type { CallContext } from './types.ts';

async function versionsOf({ services, did }: CallContext, recordId: string): Promise<GenericMessage[]> {
  return (await services.replica.versions(did, recordId)).map(({ message }) => message);
}

/** The stored message of this record that says the same, if there is one. */
export async function earlierMessage(
  context: CallContext,
  recordId: string,
  { descriptor, authorization }: GenericMessage,
): Promise<GenericMessage | undefined> {
  return (await versionsOf(context, recordId)).find(
    (stored) =>
      cidOf(stored.descriptor) === cidOf(descriptor) &&
      (stored.authorization?.ownerSignature || !authorization?.ownerSignature),
  );
}

/** A new record's id depends on its ciphertext, so an earlier copy can be found only by its date. */
async function writesCreatedAt({ services, did }: CallContext, from: string): Promise<GenericMessage[]> {
  const dateCreated = { from, to: await checked(() => timestampOf((Date.parse(from) + 1) * 1000)) };
  const current = await services.replica.find(did, { dateCreated, author: did }, { head: 0 });
  const records = await Promise.all(
    current.map(({ message }) => services.replica.latest(did, (message as RecordsWriteMessage).recordId)),
  );
  return records.flatMap((record) => record?.initialWrite ?? []);
}

export async function earlierWrite(
  context: CallContext,
  write: RecordsWriteMessage,
  plaintext?: RecordData,
): Promise<GenericMessage | undefined> {
  if (!write.encryption || !plaintext) return earlierMessage(context, write.recordId, write);
  const versions = await versionsOf(context, write.recordId);
  const candidates =
    versions.length > 0 ? versions : await writesCreatedAt(context, write.descriptor.dateCreated);
  const apartFromData = ({ descriptor }: RecordsWriteMessage): string =>
    cidOf({ ...descriptor, dataCid: '' });
  for (const stored of candidates.filter(isWrite)) {
    if (apartFromData(stored) === apartFromData(write) && (await ciphertextOf(context, stored, plaintext)))
      return stored;
  }
  return undefined;
}
