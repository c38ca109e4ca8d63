// The log on IndexedDB. A row's id holds its tenant, position and CIDs, so that a listing reads keys only.
// Storing a row costs the browser much the same whatever it holds, so events that follow each other share one.
import type { Filter, KeyValues } from '@tbd54566975/dwn-sdk-js';
import type { Collection } from 'dexie';
import { SECOND } from '../../../base/time.ts';
import { matches } from '../../../protocols/dwn/store/match.ts';
import type { DwnStorage, LogEntry, NewEvent } from '../../../protocols/dwn/store/storage.ts';
import { HIGHEST, messageKey, PREFIX_LENGTH, prefixOf } from '../../../protocols/dwn/store/terms.ts';
import { keysIfFew } from '../../../runtime/database/many-keys.ts';
import type { EventRow, ReplicaDatabase, ReplicaRow } from '../tables.ts';

const POSITION_LENGTH = 16;
const CIDS_START = PREFIX_LENGTH + POSITION_LENGTH;
/** It is a stored format: readers look this far back for the row that holds a position. */
const LONGEST_RUN = 32;

const padded = (position: string | number): string => String(position).padStart(POSITION_LENGTH, '0');
const startOf = (tenant: string, position: string | number): string => prefixOf(tenant) + padded(position);
const positionAt = (id: string): number => Number(id.slice(PREFIX_LENGTH, CIDS_START));
/** One for each position. That of a removed event is empty. */
const cidsAt = (id: string): string[] => id.slice(CIDS_START).split(' ');
const indexesIn = ({ indexes }: EventRow): KeyValues[] => (Array.isArray(indexes) ? indexes : [indexes]);

export type Run = [NewEvent, ...NewEvent[]];

/** Each run has one tenant, and no gap in its positions. */
export function inRuns(events: NewEvent[]): Run[] {
  const runs: Run[] = [];
  for (const event of events) {
    const run = runs.at(-1);
    const follows = run?.[0].tenant === event.tenant && run[0].position + run.length === event.position;
    if (run && follows && run.length < LONGEST_RUN) run.push(event);
    else runs.push([event]);
  }
  return runs;
}

export function eventRowOf(run: Run): EventRow {
  const [{ tenant, position, cid, indexes }] = run;
  const id = startOf(tenant, position) + run.map((event) => event.cid).join(' ');
  return run.length === 1
    ? { id, key: messageKey(tenant, cid), indexes }
    : { id, indexes: run.map((event) => event.indexes) };
}

/** Call it in a transaction. `rowsRead` tells which of the messages have their event in a longer run. */
export async function deleteEvents(
  { dwnEvents }: ReplicaDatabase,
  keys: string[],
  rowsRead: Map<string, ReplicaRow>,
): Promise<void> {
  const messages = keys.flatMap((key) => rowsRead.get(key) ?? []);
  const starts = new Set(messages.flatMap(({ tenant, run }) => (run ? startOf(tenant, run) : [])));
  const alone = keys.filter((key) => !rowsRead.get(key)?.run);
  const [ids, runs] = await Promise.all([
    Promise.all(alone.map((key) => dwnEvents.where('key').equals(key).primaryKeys())),
    Promise.all([...starts].map((start) => dwnEvents.where('id').startsWith(start).toArray())),
  ]);
  const gone = new Set(keys);
  const thinned = runs.flat().flatMap((row) => {
    const cids = cidsAt(row.id).map((cid) => (gone.has(row.id.slice(0, PREFIX_LENGTH) + cid) ? '' : cid));
    const indexes = indexesIn(row).map((values, at) => (cids[at] ? values : {}));
    return cids.some(Boolean) ? { id: row.id.slice(0, CIDS_START) + cids.join(' '), indexes } : [];
  });
  await Promise.all([
    dwnEvents.bulkDelete([...ids.flat(), ...runs.flat().map(({ id }) => id)]),
    dwnEvents.bulkPut(thinned),
  ]);
}

/** The rows that may hold an event after this position. */
function rowsAfter(
  db: ReplicaDatabase,
  tenant: string,
  after: string | number = 0,
): Collection<EventRow, string> {
  const from = Number.isSafeInteger(Number(after)) ? Math.max(0, Number(after) - LONGEST_RUN) : after;
  return db.dwnEvents.where('id').between(startOf(tenant, from) + HIGHEST, prefixOf(tenant) + HIGHEST);
}

const cidsIn = (ids: string[]): string[] => ids.flatMap(cidsAt).filter(Boolean);

export async function loggedCids(db: ReplicaDatabase, tenant: string): Promise<string[]> {
  return cidsIn(await rowsAfter(db, tenant).primaryKeys());
}

/** The same, if that is quicker than this many lookups. */
export async function loggedCidsIfFew(
  db: ReplicaDatabase,
  tenant: string,
  lookups: number,
): Promise<string[] | undefined> {
  const ids = await keysIfFew(rowsAfter(db, tenant), lookups);
  return ids && cidsIn(ids);
}

export async function lastPosition(db: ReplicaDatabase, tenant: string): Promise<number> {
  const [newest] = await rowsAfter(db, tenant).reverse().limit(1).primaryKeys();
  return newest ? positionAt(newest) + cidsAt(newest).length - 1 : 0;
}

export async function eventsSince(
  db: ReplicaDatabase,
  tenant: string,
  after: number | string,
  filters: Filter[] = [],
): Promise<LogEntry[]> {
  const entries: LogEntry[] = [];
  function take(id: string, indexes?: KeyValues[]): void {
    for (const [at, cid] of cidsAt(id).entries()) {
      const position = positionAt(id) + at;
      const fits = !indexes || filters.some((filter) => matches(indexes[at] ?? {}, filter));
      if (cid && fits && padded(position) > padded(after)) entries.push({ position, cid });
    }
  }
  const rows = rowsAfter(db, tenant, after);
  if (filters.length > 0) await rows.each((row) => take(row.id, indexesIn(row)));
  else for (const id of await rows.primaryKeys()) take(id);
  return entries;
}

/** Positions follow the clock's seconds, so that those of one commit have few gaps. They rise even when it is set back. */
export function createPositionCounter(db: ReplicaDatabase): DwnStorage['nextPosition'] {
  const known = new Set<string>();
  let last = 0;
  return async (tenant) => {
    if (!known.has(tenant)) last = Math.max(await lastPosition(db, tenant), last);
    known.add(tenant);
    last = Math.max(last + 1, Math.floor(Date.now() / SECOND) * 1_000_000);
    return last;
  };
}
