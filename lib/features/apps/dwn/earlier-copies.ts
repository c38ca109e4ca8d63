// A call that is sent again carries the same timestamp, so it builds the same descriptor. Its signature
// and its ciphertext can differ, though, and then the engine would take it for a new message.
import type { GenericMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { cidOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import type { RecordData } from '../../../protocols/dwn/types.ts';
import { ciphertextOf } from './ciphers.ts';
import { isWrite, timestampOf } from './engine.ts';
import type { Visit } from './types.ts';

async function versionsOf({ services, did }: Visit, recordId: string): Promise<GenericMessage[]> {
  return (await services.replica.versions(did, recordId)).map(({ message }) => message);
}

/** The stored message of this record that says the same, if there is one. */
export async function earlierMessage(
  visit: Visit,
  recordId: string,
  { descriptor, authorization }: GenericMessage,
): Promise<GenericMessage | undefined> {
  return (await versionsOf(visit, recordId)).find(
    (stored) =>
      cidOf(stored.descriptor) === cidOf(descriptor) &&
      (stored.authorization?.ownerSignature || !authorization?.ownerSignature),
  );
}

/** A new record's id depends on its ciphertext, so an earlier copy can be found only by its date. */
async function writesCreatedAt({ services, did }: Visit, from: string): Promise<GenericMessage[]> {
  const dateCreated = { from, to: timestampOf((Date.parse(from) + 1) * 1000) };
  const current = await services.replica.find(did, { dateCreated, author: did });
  const records = await Promise.all(
    current.map(({ message }) => services.replica.latest(did, (message as RecordsWriteMessage).recordId)),
  );
  return records.flatMap((record) => record?.initialWrite ?? []);
}

export async function earlierWrite(
  visit: Visit,
  write: RecordsWriteMessage,
  plaintext?: RecordData,
): Promise<GenericMessage | undefined> {
  if (!write.encryption || !plaintext) return earlierMessage(visit, write.recordId, write);
  const versions = await versionsOf(visit, write.recordId);
  const candidates =
    versions.length > 0 ? versions : await writesCreatedAt(visit, write.descriptor.dateCreated);
  const apartFromData = ({ descriptor }: RecordsWriteMessage): string =>
    cidOf({ ...descriptor, dataCid: '' });
  for (const stored of candidates.filter(isWrite)) {
    if (apartFromData(stored) === apartFromData(write) && (await ciphertextOf(visit, stored, plaintext)))
      return stored;
  }
  return undefined;
}
