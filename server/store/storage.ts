import { Readable } from 'node:stream';
import type { Filter, KeyValues } from '@tbd54566975/dwn-sdk-js';
import { sql } from 'kysely';
import { matches } from '../../lib/protocols/dwn/store/match.ts';
import type {
  DwnStorage,
  LogEntry,
  MessageRow,
  TermIndex,
  TermRange,
} from '../../lib/protocols/dwn/store/storage.ts';
import type { EngineStream } from '../../lib/protocols/dwn/streams.ts';
import { type ReceivedBlob, readBlob, type StoredBlob, writeBlob } from './blobs.ts';
import { type Database, inParts } from './database.ts';
import { messageRowOf, type StoredRow, storedTerm } from './rows.ts';
import type { Sql } from './schema.ts';

const EVENTS_PER_READ = 5000;
const COLUMNS = sql.raw('m.key, m.tenant, m.cid, m.json, m.encoded_data, m.indexes');

/** Hands the engine data that is stored and hashed already. It needs the helpers of sdk/bundling.ts. */
export const asEngineStream = (blob: ReceivedBlob): EngineStream => blob as unknown as EngineStream;

function termIndex(db: Sql): TermIndex {
  const inRange = ({ from, to, includesFrom }: TermRange) =>
    sql`dwn_terms where term ${sql.raw(includesFrom ? '>=' : '>')} ${storedTerm(from)} and term < ${storedTerm(to)}`;
  return {
    batchSize: 256,
    async rows(range, { descending, limit } = { descending: false, limit: Number.MAX_SAFE_INTEGER }) {
      const order = sql.raw(descending ? 'order by term desc' : 'order by term');
      const { rows } = await sql<StoredRow>`select ${COLUMNS}
        from (select term, message_id from ${inRange(range)} ${order} limit ${limit}) as t
        join dwn_messages as m on m.id = t.message_id ${order}`.execute(db);
      return rows.map(messageRowOf);
    },
    async hasAtLeast(range, count) {
      const last = sql`select 1 as found from ${inRange(range)} order by term limit 1 offset ${count - 1}`;
      return count < 1 || (await last.execute(db)).rows.length > 0;
    },
  };
}

export async function messagesAt(db: Sql, keys: string[]): Promise<(MessageRow | undefined)[]> {
  const query = sql<StoredRow>`select ${COLUMNS} from dwn_messages as m where key in (${sql.join(keys)})`;
  const found = new Map((await query.execute(db)).rows.map((row) => [row.key, messageRowOf(row)]));
  return keys.map((key) => found.get(key));
}

export async function messagesWith(db: Sql, terms: string[]): Promise<MessageRow[][]> {
  const stored = terms.map(storedTerm);
  const found = new Map(stored.map((term) => [term, [] as MessageRow[]]));
  for (const part of inParts([...found.keys()])) {
    const { rows } = await sql<StoredRow & { term: string }>`select t.term, ${COLUMNS} from dwn_terms as t
      join dwn_messages as m on m.id = t.message_id where t.term in (${sql.join(part)})`.execute(db);
    for (const row of rows) found.get(row.term)?.push(messageRowOf(row));
  }
  return stored.map((term) => found.get(term) ?? []);
}

/**
 * The published server's cursors are text, or numbers far below our positions. Both list the log from its
 * start, so that a client that holds one misses nothing.
 */
async function events(
  db: Sql,
  tenant: string,
  after: number | string,
  filters: Filter[],
): Promise<LogEntry[]> {
  const entries: LogEntry[] = [];
  const columns = sql.raw(filters.length > 0 ? 'position, cid, indexes' : 'position, cid');
  for (let last = Number.isSafeInteger(after) ? Number(after) : 0; ; ) {
    const { rows } = await sql<LogEntry & { indexes?: string }>`select ${columns} from dwn_events
      where tenant = ${tenant} and position > ${last} order by position limit ${EVENTS_PER_READ}`.execute(db);
    for (const { position, cid, indexes } of rows) {
      const values = indexes && (JSON.parse(indexes) as KeyValues);
      if (!values || filters.some((filter) => matches(values, filter))) entries.push({ position, cid });
      last = position;
    }
    if (rows.length < EVENTS_PER_READ) return entries;
  }
}

/** One tenant's DWN inside a transaction. `lastPosition` is that of its log, read under its lock. */
export function storageOn(
  database: Database,
  db: Sql,
  tenant: string,
  lastPosition = 0,
): DwnStorage<StoredBlob> {
  let position = lastPosition;
  return {
    message: async (key) => (await messagesAt(db, [key]))[0],
    messagesWith: (terms) => messagesWith(db, terms),
    readIndex: (work) => work(termIndex(db)),
    events: (did, after, filters) => events(db, did, after, filters),
    // Positions follow the clock, so that after a restore from a backup they still pass every client's cursor.
    async nextPosition() {
      position = Math.max(position + 1, Date.now() * 1000);
      return position;
    },
    data: (key) =>
      db.selectFrom('dwn_blobs').select(['id', 'size']).where('key', '=', key).executeTakeFirst(),
    async receiveData(stream) {
      if ('dataCid' in stream) return stream as unknown as ReceivedBlob;
      return writeBlob(db, tenant, 'content' in stream ? Readable.from([stream.content]) : stream);
    },
    // Nothing is read until the stream is, which is after the transaction.
    streamData: async (blob) =>
      Readable.from(readBlob(database.reader, blob), { objectMode: false }) as unknown as EngineStream,
  };
}
