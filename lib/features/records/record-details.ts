import { Message, Records, RecordsDelete } from '@tbd54566975/dwn-sdk-js';
import { toBase64Url } from '../../base/bytes.ts';
import { explain, WalletError } from '../../base/errors.ts';
import { isReservedProtocol } from '../../protocols/dwn/reserved-protocols.ts';
import { bytesOf, sizeOf } from '../../protocols/dwn/sdk/content-ids.ts';
import { timestampAfter } from '../../protocols/dwn/timestamps.ts';
import type { RecordData } from '../../protocols/dwn/types.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import { openDraft } from '../replica/store/storage.ts';
import type { ReplicaDatabase } from '../replica/tables.ts';
import type { RecordEncryption, Replica } from '../replica/types.ts';
import type { Outbox } from '../sharing/outbox/outbox.ts';
import type { SyncControl } from '../sync/types.ts';
import type { Keyring } from '../vault/types.ts';
import { mediaTypeOf, readable } from './content.ts';
import { fileNameOf } from './file-names.ts';
import { createRecordReader, type StoredWrite } from './reader.ts';
import type { RecordList } from './record-list.ts';

export interface RecordDetailsDependencies {
  db: ReplicaDatabase;
  replica: Replica;
  encryption: RecordEncryption;
  identities: Pick<IdentityDirectory, 'get' | 'signer'>;
  sharing: { outbox: Pick<Outbox, 'withdraw'> };
  sync: Pick<SyncControl, 'statesOf'> & {
    conflicts: { read(did: string, cid: string): Promise<StoredWrite | undefined> };
  };
  vault: Pick<Keyring, 'onLockChange'>;
}

const PREVIEW_BYTES = 100_000;
const CHUNK_BYTES = 3_000_000;

export function createRecordDetails(
  dependencies: RecordDetailsDependencies,
  list: Pick<RecordList, 'summarize' | 'load'>,
) {
  const { db, replica, encryption, identities, sharing, sync, vault } = dependencies;
  const reader = createRecordReader(encryption);
  /** Kept between the chunks of a download, so that a record is decrypted once. */
  let download: { key: string; data: RecordData } | undefined;
  vault.onLockChange(() => {
    download = undefined;
  });

  const current = async (did: string, recordId: string) =>
    (await replica.find(did, { recordId }, { head: PREVIEW_BYTES }))[0] as StoredWrite | undefined;

  async function hasChildren(did: string, parentId: string): Promise<boolean> {
    const children = [{ parentId, method: 'Write', isLatestBaseState: true }];
    return (
      (await openDraft(db).find(did, children, { property: 'dateCreated', descending: false, limit: 1 }))
        .length > 0
    );
  }

  async function open(did: string, cid: string, asStored: boolean): Promise<RecordData> {
    const stored = await replica.read(did, cid);
    const record = stored?.data ? stored : await sync.conflicts.read(did, cid);
    if (!record?.data || !Records.isRecordsWrite(record.message)) {
      throw new WalletError('unavailable', 'This record has just been changed or deleted. Try again.');
    }
    return asStored && !isReservedProtocol(record.message.descriptor.protocol ?? '')
      ? record.data
      : reader.plaintext(did, record as StoredWrite);
  }

  async function erase(did: string, { message: write }: StoredWrite, prune: boolean): Promise<void> {
    if (isReservedProtocol(write.descriptor.protocol ?? '')) {
      throw new WalletError('forbidden', 'The wallet needs this record, so it cannot be deleted here.');
    }
    const signer = await identities.signer(did);
    const messageTimestamp = timestampAfter(write);
    const { message } = await RecordsDelete.create({
      recordId: write.recordId,
      prune,
      messageTimestamp,
      signer,
    });
    const { status } = await replica.process(did, { message });
    if (status.code !== 202 && status.code !== 404) {
      throw new WalletError('unavailable', `The record was not deleted: ${status.detail}`);
    }
  }

  async function eraseAll(did: string, records: StoredWrite[], prune: boolean): Promise<void> {
    // First, so that a break in between cannot leave a deleted record to be sent.
    const recordIds = records.map(({ message }) => message.recordId);
    await sharing.outbox.withdraw(did, recordIds, prune);
    await Promise.all(records.map((record) => erase(did, record, prune)));
  }

  return {
    async get(did: string, recordId: string) {
      const record = await current(did, recordId);
      if (!record) return undefined;
      const { cid, message } = record;
      const [syncState = 'waiting'] = await sync.statesOf(did, [cid]);
      const summary = await list.summarize(did, record, syncState);
      const text = await reader.text(did, record, PREVIEW_BYTES);
      const author = Message.getAuthor(message) ?? '';
      const { parentId, dataFormat, tags } = message.descriptor;
      const parent = parentId ? await current(did, parentId) : undefined;
      return {
        ...summary,
        cid,
        message,
        author,
        authorName: (await identities.get(author))?.name,
        mediaType: mediaTypeOf(dataFormat),
        fileName: fileNameOf(recordId, dataFormat, tags),
        parent: parent && (await list.summarize(did, parent, 'unchecked')),
        hasChildren: await hasChildren(did, recordId),
        preview:
          text === undefined
            ? undefined
            : { text: readable(text, summary.kind, 2), isCut: summary.size > PREVIEW_BYTES },
        unreadableBecause: await reader.plaintext(did, record, 0).then(() => undefined, explain),
      };
    },

    /** A piece of a version's data, here or under Conflicts, as base64url. `next` is missing after the last. */
    async chunk(
      did: string,
      cid: string,
      offset: number,
      asStored = false,
    ): Promise<{ bytes: string; next?: number }> {
      const key = `${did} ${cid} ${asStored}`;
      const data = download?.key === key ? download.data : await open(did, cid, asStored);
      const end = offset + CHUNK_BYTES;
      const next = end < sizeOf(data) ? end : undefined;
      download = next === undefined ? undefined : { key, data };
      return { bytes: toBase64Url(await bytesOf(data, offset, end)), next };
    },

    async delete(did: string, recordId: string, prune: boolean): Promise<void> {
      const record = await current(did, recordId);
      if (record) await eraseAll(did, [record], prune);
    },

    /** Resolves how many went. A record that has changed since it was listed stays: nobody has seen that version. */
    async deleteRows(did: string, ids: number[]): Promise<number> {
      const records = (await list.load(did, ids, 0)).flatMap((record) => record ?? []);
      await eraseAll(did, records, false);
      return records.length;
    },
  };
}

export type RecordDetails = NonNullable<Awaited<ReturnType<ReturnType<typeof createRecordDetails>['get']>>>;
