import { isReservedProtocol } from '../../protocols/dwn/reserved-protocols.ts';
import { withData } from '../../protocols/dwn/store/rows.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Connection } from '../apps/permissions/types.ts';
import { listIds, type Order } from '../replica/store/listing.ts';
import { openDraft } from '../replica/store/storage.ts';
import type { ReplicaDatabase } from '../replica/tables.ts';
import type { RecordEncryption, Replica } from '../replica/types.ts';
import type { RecordSyncState, SyncControl } from '../sync/types.ts';
import { type ContentKind, forSearch, kindOf, readable, titleOf } from './content.ts';
import { createRecordReader, type StoredWrite } from './reader.ts';
import { type Source, selectionOf } from './sources.ts';

export interface RecordListDependencies {
  db: ReplicaDatabase;
  changes: Changes;
  tasks: Tasks;
  replica: Pick<Replica, 'onCommit'>;
  encryption: RecordEncryption;
  sync: Pick<SyncControl, 'statesOf'>;
  connections: { list(): Promise<Connection[]> };
}

export interface RecordSummary {
  recordId: string;
  /** Taken from its text, where it has any. */
  title?: string;
  kind: ContentKind;
  protocol?: string;
  /** Its protocol path, schema or format. */
  type: string;
  size: number;
  changedAt: string;
  isWalletsOwn: boolean;
  syncState: RecordSyncState;
}

export const SORTS = {
  newest: { by: 'dateCreated', descending: true },
  oldest: { by: 'dateCreated', descending: false },
  changed: { by: 'messageTimestamp', descending: true },
  largest: { by: 'dataSize', descending: true },
} satisfies Record<string, Order>;
export type Sort = keyof typeof SORTS;

const TITLE_BYTES = 30_000;
const SEARCHED_BYTES = 1_000_000;
const SHORTEST_PAUSE = 200;

export function createRecordList({
  db,
  changes,
  tasks,
  replica,
  encryption,
  sync,
  connections,
}: RecordListDependencies) {
  const reader = createRecordReader(encryption);
  const connectionsOf = async (did: string) => (await connections.list()).filter((app) => app.did === did);
  let listingTime = 0;
  let isRefreshDue = false;

  // During a long sync, an open screen may spend a fifth of the time on listing again.
  replica.onCommit(() => {
    if (isRefreshDue) return;
    isRefreshDue = true;
    tasks.after('refresh the list of records', Math.max(SHORTEST_PAUSE, 5 * listingTime), () => {
      isRefreshDue = false;
      changes.emit('recordList');
      changes.emit('record');
    });
  });
  changes.subscribe((topic) => topic === 'sync' && changes.emit('record'));

  /** Undefined for a row that was replaced or deleted since it was listed. */
  async function load(did: string, ids: number[]): Promise<(StoredWrite | undefined)[]> {
    const readContent = async (key: string) => (await db.dwnData.get(key))?.content;
    const rows = await db.dwnMessages.bulkGet(ids);
    return Promise.all(
      rows.map((row) =>
        row?.tenant === did && row.indexes.isLatestBaseState && row.indexes.method === 'Write'
          ? (withData(row, readContent) as Promise<StoredWrite>)
          : undefined,
      ),
    );
  }

  async function summarize(
    did: string,
    record: StoredWrite,
    syncState: RecordSyncState,
  ): Promise<RecordSummary> {
    const { protocol, protocolPath, schema, dataFormat, dataSize, messageTimestamp } =
      record.message.descriptor;
    const kind = kindOf(dataFormat);
    const text = await reader.text(did, record, TITLE_BYTES);
    return {
      recordId: record.message.recordId,
      title: text && titleOf(text, kind),
      kind,
      protocol,
      type: protocolPath ?? schema ?? dataFormat,
      size: dataSize,
      changedAt: messageTimestamp,
      isWalletsOwn: isReservedProtocol(protocol ?? ''),
      syncState,
    };
  }

  async function searchedText(did: string, record: StoredWrite): Promise<string> {
    const { protocol, protocolPath, schema, dataFormat, tags = {} } = record.message.descriptor;
    const raw = (await reader.text(did, record, SEARCHED_BYTES)) ?? '';
    const text = raw.includes('\\') ? readable(raw, kindOf(dataFormat)) : raw;
    return forSearch([text, protocol, protocolPath, schema, dataFormat, ...Object.entries(tags)].join(' '));
  }

  return {
    summarize,

    async sources(did: string) {
      const definitions = await openDraft(db).find(did, [{ interface: 'Protocols' }]);
      return {
        apps: (await connectionsOf(did)).map(({ origin }) => origin).sort(),
        protocols: definitions
          .map(({ indexes }) => String(indexes.protocol))
          .filter((uri) => !isReservedProtocol(uri))
          .sort(),
      };
    },

    async ids(did: string, source: Source, sort: Sort, limit?: number): Promise<number[]> {
      const start = performance.now();
      const ids = await listIds(db, did, selectionOf(source, await connectionsOf(did)), SORTS[sort], limit);
      if (limit === undefined) listingTime = performance.now() - start;
      return ids;
    },

    async summaries(did: string, ids: number[]): Promise<(RecordSummary | null)[]> {
      const records = await load(did, ids);
      const states = await sync.statesOf(
        did,
        records.map((record) => record?.cid ?? ''),
      );
      return Promise.all(
        records.map((record, at) => (record ? summarize(did, record, states[at] ?? 'waiting') : null)),
      );
    },

    /** Those of the rows that hold every word, or whose id was typed. */
    async search(did: string, ids: number[], typed: string): Promise<number[]> {
      const words = forSearch(typed).split(/\s+/).filter(Boolean);
      const found: number[] = [];
      for (const [at, record] of (await load(did, ids)).entries()) {
        const text = record ? await searchedText(did, record) : '';
        if (record?.message.recordId === words[0] || words.every((word) => text.includes(word)))
          found.push(ids[at] as number);
      }
      return found;
    },
  };
}

export type RecordList = ReturnType<typeof createRecordList>;
