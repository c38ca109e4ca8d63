// The log on IndexedDB. An event's id holds its tenant, position and CID, so that a listing reads keys only.
import type { Filter } from '@tbd54566975/dwn-sdk-js';
import type { Collection } from 'dexie';
import { matches } from '../../../protocols/dwn/store/match.ts';
import type { DwnStorage, LogEntry, NewEvent } from '../../../protocols/dwn/store/storage.ts';
import { HIGHEST, messageKey, PREFIX_LENGTH, prefixOf } from '../../../protocols/dwn/store/terms.ts';
import { keysIfFew } from '../../../runtime/database/many-keys.ts';
import type { EventRow, ReplicaDatabase } from '../tables.ts';

const POSITION_LENGTH = 16;

const startOf = (tenant: string, position: string | number): string =>
  prefixOf(tenant) + String(position).padStart(POSITION_LENGTH, '0');
const cidAt = (id: string): string => id.slice(PREFIX_LENGTH + POSITION_LENGTH);
const positionAt = (id: string): number => Number(id.slice(PREFIX_LENGTH, PREFIX_LENGTH + POSITION_LENGTH));

export function eventRowOf({ tenant, cid, position, indexes }: NewEvent): EventRow {
  return { id: startOf(tenant, position) + cid, key: messageKey(tenant, cid), indexes };
}

function eventsOf(
  db: ReplicaDatabase,
  tenant: string,
  after: string | number = 0,
): Collection<EventRow, string> {
  return db.dwnEvents.where('id').between(startOf(tenant, after) + HIGHEST, prefixOf(tenant) + HIGHEST);
}

export async function loggedCids(db: ReplicaDatabase, tenant: string): Promise<string[]> {
  return (await eventsOf(db, tenant).primaryKeys()).map(cidAt);
}

/** The same, if that is quicker than this many lookups. */
export async function loggedCidsIfFew(
  db: ReplicaDatabase,
  tenant: string,
  lookups: number,
): Promise<string[] | undefined> {
  return (await keysIfFew(eventsOf(db, tenant), lookups))?.map(cidAt);
}

export async function lastPosition(db: ReplicaDatabase, tenant: string): Promise<number> {
  const [newest] = await eventsOf(db, tenant).reverse().limit(1).primaryKeys();
  return newest ? positionAt(newest) : 0;
}

export async function eventsSince(
  db: ReplicaDatabase,
  tenant: string,
  after: number | string,
  filters: Filter[] = [],
): Promise<LogEntry[]> {
  const events = eventsOf(db, tenant, after);
  const fits = ({ indexes }: EventRow): boolean => filters.some((filter) => matches(indexes, filter));
  const ids = await (filters.length > 0 ? events.filter(fits) : events).primaryKeys();
  return ids.map((id) => ({ position: positionAt(id), cid: cidAt(id) }));
}

/** Positions follow the clock, but rise even when it is set back. */
export function createPositionCounter(db: ReplicaDatabase): DwnStorage['nextPosition'] {
  const known = new Set<string>();
  let last = 0;
  return async (tenant) => {
    if (!known.has(tenant)) last = Math.max(await lastPosition(db, tenant), last);
    known.add(tenant);
    last = Math.max(last + 1, Date.now() * 1000);
    return last;
  };
}
