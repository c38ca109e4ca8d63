import { RecordsWrite, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { utf8Text } from '../common/bytes.ts';
import { WalletError } from '../common/errors.ts';
import { createKeyedLock } from '../common/locks.ts';
import { bytesOf, sizeOf } from '../dwn/sdk/content-ids.ts';
import { timestampAfter } from '../dwn/timestamps.ts';
import type { RecordData } from '../dwn/types.ts';
import type { SyncContext } from './context.ts';
import { isWrite, labelOf, timeOf } from './messages.ts';
import type { ConflictRow } from './tables.ts';
import { isAccepted, judgeRefusal } from './verdicts.ts';

const SHOWN = 50;
const PREVIEW_LENGTH = 2000;
const LARGEST_PREVIEWED = 1_000_000;

export interface Conflict {
  did: string;
  cid: string;
  recordId: string;
  label: string;
  protocol?: string;
  dataFormat: string;
  size: number;
  editedAt: string;
  lostTo: ConflictRow['lostTo'];
  /** The beginning of each version, where it is text. */
  lostText?: string;
  currentText?: string;
}

/** The edits that lost, and the way to bring one back. */
export function createConflictList({ db, replica, identities, encryption, changed }: SyncContext) {
  const exclusively = createKeyedLock();

  const plaintextOf = async (
    did: string,
    message: RecordsWriteMessage,
    data: RecordData,
  ): Promise<Uint8Array> => bytesOf(message.encryption ? await encryption.decrypt(did, message, data) : data);

  async function textOf(
    did: string,
    message: RecordsWriteMessage,
    data?: RecordData,
  ): Promise<string | undefined> {
    if (!data || sizeOf(data) > LARGEST_PREVIEWED || !/^text\/|json|xml/i.test(message.descriptor.dataFormat))
      return undefined;
    const plaintext = await plaintextOf(did, message, data).catch(() => undefined);
    return plaintext && utf8Text(plaintext).slice(0, PREVIEW_LENGTH);
  }

  /** Nothing when the record is deleted. */
  async function currentVersion({ did, message }: ConflictRow) {
    const newest = await replica.latest(did, message.recordId);
    const stored = newest && (await replica.read(did, newest.cid));
    return stored && isWrite(stored.message) ? { ...stored, message: stored.message } : undefined;
  }

  async function describe(row: ConflictRow): Promise<Conflict> {
    const { did, cid, message, data } = row;
    const current = await currentVersion(row);
    return {
      did,
      cid,
      recordId: message.recordId,
      label: labelOf(message),
      protocol: message.descriptor.protocol,
      dataFormat: message.descriptor.dataFormat,
      size: sizeOf(data),
      editedAt: timeOf(message),
      lostTo: current ? 'edit' : 'delete',
      lostText: await textOf(did, message, data),
      currentText: current && (await textOf(did, current.message, current.data)),
    };
  }

  /** As the record's newest version, or as a new record, since a delete is for good. */
  async function rewrite(row: ConflictRow): Promise<void> {
    const { did, message } = row;
    const { protocol, protocolPath, schema, recipient, tags, dataFormat, published, datePublished } =
      message.descriptor;
    const current = await currentVersion(row);
    const plaintext = await plaintextOf(did, message, row.data);
    const sealed =
      message.encryption &&
      (await encryption.encrypt(did, { protocol, protocolPath, schema, dataFormat }, plaintext));
    const data = sealed ? await bytesOf(sealed.ciphertext) : plaintext;

    const write = await RecordsWrite.create({
      ...{ protocol, protocolPath, schema, recipient, tags, dataFormat, published, datePublished, data },
      ...(current && {
        recordId: message.recordId,
        dateCreated: message.descriptor.dateCreated,
        messageTimestamp: timestampAfter(current.message),
      }),
      parentContextId: message.contextId?.split('/').slice(0, -1).join('/') || undefined,
      encryptionInput: sealed?.encryptionInput,
      signer: await identities.signer(did),
    });
    const { status } = await replica.process(did, { message: write.message, data });
    if (!isAccepted(status)) {
      throw new WalletError(
        'invalidRequest',
        `This version cannot be brought back. ${judgeRefusal(status).reason}`,
      );
    }
  }

  async function discard(did: string, cid: string): Promise<void> {
    await db.syncConflicts.delete([did, cid]);
    changed();
  }

  return {
    discard,
    count: (): Promise<number> => db.syncConflicts.count(),

    /** The latest ones. */
    async list(): Promise<Conflict[]> {
      return Promise.all(
        (await db.syncConflicts.orderBy('keptAt').reverse().limit(SHOWN).toArray()).map(describe),
      );
    },

    restore: (did: string, cid: string): Promise<void> =>
      exclusively(cid, async () => {
        const row = await db.syncConflicts.get([did, cid]);
        if (!row)
          throw new WalletError('invalidRequest', 'This version was already brought back or discarded.');
        await rewrite(row);
        await discard(did, cid);
      }),
  };
}
