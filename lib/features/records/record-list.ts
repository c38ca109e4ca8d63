import { Message, type ProtocolsConfigureMessage } from '@tbd54566975/dwn-sdk-js';
import { isReservedProtocol } from '../../protocols/dwn/reserved-protocols.ts';
import { withoutData } from '../../protocols/dwn/store/rows.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Connection } from '../apps/permissions/types.ts';
import { listIds, type Order } from '../replica/store/listing.ts';
import { openDraft } from '../replica/store/storage.ts';
import type { ReplicaDatabase } from '../replica/tables.ts';
import type { RecordEncryption, Replica } from '../replica/types.ts';
import type { Sharing } from '../sharing/sharing.ts';
import type { DeliveryRow } from '../sharing/tables.ts';
import type { RecordSyncState, SyncControl } from '../sync/types.ts';
import { type Audience, audienceTest } from './audiences.ts';
import { type ContentKind, kindOf, titleOf } from './content.ts';
import { givenNameOf } from './file-names.ts';
import { createRecordReader, type StoredWrite } from './reader.ts';
import { loadRecords, rowsOf } from './rows.ts';
import { type Source, selectionOf } from './sources.ts';

export interface RecordListDependencies {
  db: ReplicaDatabase;
  changes: Changes;
  tasks: Tasks;
  replica: Pick<Replica, 'onCommit' | 'onPruned'>;
  encryption: RecordEncryption;
  sync: Pick<SyncControl, 'statesOf'>;
  connections: { list(): Promise<Connection[]> };
  sharing: Pick<Sharing, 'outbox'>;
}

export interface RecordSummary {
  recordId: string;
  /** Its name as a file, or the start of its text. */
  title?: string;
  kind: ContentKind;
  protocol?: string;
  /** Its protocol path, schema or format. */
  type: string;
  size: number;
  changedAt: string;
  isWalletsOwn: boolean;
  syncState: RecordSyncState;
  /** Where it is someone else. */
  writtenBy?: string;
  /** The worst state among those whom it was sent to. */
  delivery?: DeliveryRow['state'];
}

export const SORTS = {
  newest: { by: 'dateCreated', descending: true },
  oldest: { by: 'dateCreated', descending: false },
  changed: { by: 'messageTimestamp', descending: true },
  largest: { by: 'dataSize', descending: true },
} satisfies Record<string, Order>;
export type Sort = keyof typeof SORTS;

const TITLE_BYTES = 30_000;

const SHORTEST_PAUSE = 200;

const WORST_FIRST = ['refused', 'waiting', 'delivered'] as const;

export function createRecordList({
  db,
  changes,
  tasks,
  replica,
  encryption,
  sync,
  connections,
  sharing: { outbox },
}: RecordListDependencies) {
  const reader = createRecordReader(encryption);
  const connectionsOf = async (did: string) => (await connections.list()).filter((app) => app.did === did);
  let listingTime = 0;
  let isRefreshDue = false;

  // During a long sync, an open screen may spend a fifth of the time on listing again.
  function refreshSoon(): void {
    if (isRefreshDue) return;
    isRefreshDue = true;
    tasks.after('refresh the list of records', Math.max(SHORTEST_PAUSE, 5 * listingTime), () => {
      isRefreshDue = false;
      changes.emit('recordList');
      changes.emit('record');
    });
  }
  replica.onCommit(refreshSoon);
  replica.onPruned(refreshSoon);
  changes.subscribe((topic) => (topic === 'sync' || topic === 'sharing') && changes.emit('record'));

  const definitionsOf = (did: string) => openDraft(db).find(did, [{ interface: 'Protocols' }]);

  async function narrow(did: string, ids: number[], audience: Audience, limit?: number): Promise<number[]> {
    const fits = audienceTest(audience, {
      did,
      definitions: (await definitionsOf(did)).map(
        (row) => withoutData(row).message as ProtocolsConfigureMessage,
      ),
      sentRecordIds: await outbox.store.sentRecords(did),
    });
    const found: number[] = [];
    for await (const { id, indexes } of rowsOf(db, ids)) if (fits(indexes) && found.push(id) === limit) break;
    return found;
  }

  /** Undefined for a row that was replaced or deleted since it was listed. Large data is cut after `head` bytes. */
  async function load(did: string, ids: number[], head: number): Promise<(StoredWrite | undefined)[]> {
    const records = await loadRecords(db, ids, head);
    return ids.map((id) => (records.get(id)?.did === did ? records.get(id)?.record : undefined));
  }

  async function summarize(
    did: string,
    record: StoredWrite,
    syncState: RecordSyncState,
  ): Promise<RecordSummary> {
    const { protocol, protocolPath, schema, dataFormat, dataSize, messageTimestamp, tags } =
      record.message.descriptor;
    const kind = kindOf(dataFormat);
    const text = await reader.text(did, record, TITLE_BYTES);
    const author = Message.getAuthor(record.message);
    const deliveries = await outbox.deliveriesOf(did, record.message.recordId);
    return {
      recordId: record.message.recordId,
      title: text ? titleOf(text, kind) : titleOf(givenNameOf(tags) ?? '', 'text'),
      writtenBy: author === did ? undefined : author,
      delivery: WORST_FIRST.find((state) => deliveries.some((row) => row.state === state)),
      kind,
      protocol,
      type: protocolPath ?? schema ?? dataFormat,
      size: dataSize,
      changedAt: messageTimestamp,
      isWalletsOwn: isReservedProtocol(protocol ?? ''),
      syncState,
    };
  }

  return {
    summarize,
    load,

    async sources(did: string) {
      const definitions = await definitionsOf(did);
      return {
        apps: (await connectionsOf(did)).map(({ origin }) => origin).sort(),
        protocols: definitions
          .map(({ indexes }) => String(indexes.protocol))
          .filter((uri) => !isReservedProtocol(uri))
          .sort(),
      };
    },

    async ids(
      did: string,
      source: Source,
      sort: Sort,
      limit?: number,
      audience?: Audience,
    ): Promise<number[]> {
      const start = performance.now();
      const selection = selectionOf(source, await connectionsOf(did));
      const all = await listIds(db, did, selection, SORTS[sort], audience ? undefined : limit);
      const ids = audience ? await narrow(did, all, audience, limit) : all;
      if (limit === undefined) listingTime = performance.now() - start;
      return ids;
    },

    /** The rows of a source, and the size of their data. */
    async usage(did: string, source: Source): Promise<{ ids: number[]; bytes: number }> {
      const ids = await listIds(db, did, selectionOf(source, await connectionsOf(did)), SORTS.newest);
      let bytes = 0;
      for await (const { indexes } of rowsOf(db, ids)) bytes += Number(indexes.dataSize);
      return { ids, bytes };
    },

    async summaries(did: string, ids: number[]): Promise<(RecordSummary | null)[]> {
      const records = await load(did, ids, TITLE_BYTES);
      const states = await sync.statesOf(
        did,
        records.map((record) => record?.cid ?? ''),
      );
      return Promise.all(
        records.map((record, at) => (record ? summarize(did, record, states[at] ?? 'waiting') : null)),
      );
    },
  };
}

export type RecordList = ReturnType<typeof createRecordList>;
