import type { EventLog, Filter, PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import type { Collection } from 'dexie';
import type { EventRow } from '../../../features/replica/tables.ts';
import type { Draft, NextPosition, ReplicaDatabase } from './draft.ts';
import { matches } from './match.ts';
import { HIGHEST, messageKey, PREFIX_LENGTH, prefixOf } from './terms.ts';

const POSITION_LENGTH = 16;

const startOf = (tenant: string, position: string | number): string =>
  prefixOf(tenant) + String(position).padStart(POSITION_LENGTH, '0');
const cidAt = (id: string): string => id.slice(PREFIX_LENGTH + POSITION_LENGTH);
export const positionAt = (id: string): number =>
  Number(id.slice(PREFIX_LENGTH, PREFIX_LENGTH + POSITION_LENGTH));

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

export async function lastPosition(db: ReplicaDatabase, tenant: string): Promise<number> {
  const [newest] = await eventsOf(db, tenant).reverse().limit(1).primaryKeys();
  return newest ? positionAt(newest) : 0;
}

export async function eventsSince(
  db: ReplicaDatabase,
  tenant: string,
  after: number,
): Promise<{ position: number; cid: string }[]> {
  const ids = await eventsOf(db, tenant, after).primaryKeys();
  return ids.map((id) => ({ position: positionAt(id), cid: cidAt(id) }));
}

/** Positions follow the clock, but rise even when it is set back. */
export function createPositionCounter(db: ReplicaDatabase): NextPosition {
  const known = new Set<string>();
  let last = 0;
  return async (tenant) => {
    if (!known.has(tenant)) last = Math.max(await lastPosition(db, tenant), last);
    known.add(tenant);
    last = Math.max(last + 1, Date.now() * 1000);
    return last;
  };
}

/** Reads see committed events only: no message both changes the log and reads it. */
export function eventLogOn(draft: Draft): Omit<EventLog, 'open' | 'close' | 'clear'> {
  async function queryEvents(tenant: string, filters: Filter[], after?: PaginationCursor) {
    const events = eventsOf(draft.db, tenant, after?.value);
    const fits = ({ indexes }: EventRow): boolean => filters.some((filter) => matches(indexes, filter));
    const ids = await (filters.length > 0 ? events.filter(fits) : events).primaryKeys();
    const last = ids.at(-1);
    return {
      events: ids.map(cidAt),
      cursor: last === undefined ? undefined : { messageCid: cidAt(last), value: positionAt(last) },
    };
  }

  return {
    queryEvents,
    getEvents: (tenant, after) => queryEvents(tenant, [], after),
    async append(tenant, cid, indexes) {
      const key = messageKey(tenant, cid);
      draft.events.set(key, { id: startOf(tenant, await draft.nextPosition(tenant)) + cid, key, indexes });
    },
    async deleteEventsByCid(tenant, cids) {
      for (const cid of cids) draft.events.set(messageKey(tenant, cid), null);
    },
  };
}
