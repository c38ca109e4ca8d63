import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { openData } from '../../../base/crypto/sealed-blob.ts';
import { WalletError } from '../../../base/errors.ts';
import { bytesOf } from '../../../protocols/dwn/sdk/content-ids.ts';
import { timestampAfter } from '../../../protocols/dwn/timestamps.ts';
import { verdictOf } from '../../../protocols/dwn/wire/verdicts.ts';
import type { StoredWrite } from '../../records/reader.ts';
import type { SyncContext } from '../context.ts';
import type { ConflictRow } from '../tables.ts';
import { conflictOf } from './conflicts.ts';

/** Nothing when the record is deleted. */
export async function currentVersion(
  { replica }: SyncContext,
  { did, message }: ConflictRow,
  head?: number,
): Promise<StoredWrite | undefined> {
  return (await replica.find(did, { recordId: message.recordId }, { head }))[0] as StoredWrite | undefined;
}

async function rewrite(context: SyncContext, row: ConflictRow, current?: StoredWrite): Promise<void> {
  const { replica, identities, encryption } = context;
  const { did, message } = row;
  const { protocol, protocolPath, schema, recipient, tags, dataFormat, published, datePublished } =
    message.descriptor;
  const plaintext = await bytesOf(await encryption.decrypt(did, message, await openData(row.data)));
  const sealed =
    message.encryption &&
    (await encryption.encrypt(did, { protocol, protocolPath, schema, dataFormat }, plaintext));
  const data = sealed ? await bytesOf(sealed.ciphertext) : plaintext;

  // Two devices that bring a deleted record back thus make the same record, unless it is encrypted.
  const createdAt = new Date(Date.parse(message.descriptor.messageTimestamp) + 1)
    .toISOString()
    .replace('Z', '000Z');
  const write = await RecordsWrite.create({
    ...{ protocol, protocolPath, schema, recipient, tags, dataFormat, published, datePublished, data },
    dateCreated: createdAt,
    messageTimestamp: createdAt,
    ...(current && {
      recordId: message.recordId,
      dateCreated: message.descriptor.dateCreated,
      messageTimestamp: timestampAfter(current.message),
    }),
    parentContextId: message.contextId?.split('/').slice(0, -1).join('/') || undefined,
    encryptionInput: sealed?.encryptionInput,
    signer: await identities.signer(did),
  });
  if (!current && (await replica.find(did, { recordId: write.message.recordId })).length > 0) return;
  const { status } = await replica.process(did, { message: write.message, data });
  const { outcome, reason } = verdictOf(status);
  if (outcome !== 'accepted') {
    throw new WalletError(
      'invalidRequest',
      `This version cannot be brought back, but you can download it. ${reason}`,
    );
  }
}

/** As the record's newest version, or as a new record, since a delete is for good. */
export async function bringBack(context: SyncContext, row: ConflictRow): Promise<void> {
  const { syncConflicts } = context.db;
  const current = await currentVersion(context, row);
  // Kept first, so that the choice can be undone whenever the worker stops.
  const displaced = current && conflictOf(row.did, current, 'replaced');
  if (displaced) await syncConflicts.put(displaced);
  await rewrite(context, row, current).catch(async (error: unknown) => {
    const isStillCurrent = (await currentVersion(context, row))?.cid === displaced?.cid;
    if (displaced && isStillCurrent) await syncConflicts.delete([row.did, displaced.cid]);
    throw error;
  });
}
