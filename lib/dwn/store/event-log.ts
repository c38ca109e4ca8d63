import type { EventLog, Filter, PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import type { Collection } from 'dexie';
import type { EventRow } from '../tables.ts';
import type { Draft, ReplicaDatabase } from './draft.ts';
import { matches } from './match.ts';
import { HIGHEST, messageKey, PREFIX_LENGTH, prefixOf } from './terms.ts';

const NUMBER_LENGTH = 16;

const numberOf = (position: string): string => position.slice(PREFIX_LENGTH, PREFIX_LENGTH + NUMBER_LENGTH);
const cidAt = (position: string): string => position.slice(PREFIX_LENGTH + NUMBER_LENGTH);

function eventsOf(
  db: ReplicaDatabase,
  tenant: string,
  after?: string | number,
): Collection<EventRow, string> {
  const start = prefixOf(tenant) + (after === undefined ? '' : `${after}${HIGHEST}`);
  return db.dwnEvents.where('position').between(start, prefixOf(tenant) + HIGHEST);
}

export async function loggedCids(db: ReplicaDatabase, tenant: string): Promise<string[]> {
  return (await eventsOf(db, tenant).primaryKeys()).map(cidAt);
}

/** Numbers a draft's new events. They follow the clock, but rise even when it is set back. */
export function createEventNumbering(db: ReplicaDatabase): (draft: Draft) => Promise<EventRow[]> {
  const known = new Set<string>();
  let last = 0;
  return async (draft) => {
    const rows: EventRow[] = [];
    for (const { tenant, cid, indexes } of draft.events.stored) {
      if (!known.has(tenant)) {
        const newest = await eventsOf(db, tenant).last();
        last = Math.max(last, newest ? Number(numberOf(newest.position)) : 0);
        known.add(tenant);
      }
      last = Math.max(last + 1, Date.now() * 1000);
      const position = prefixOf(tenant) + String(last).padStart(NUMBER_LENGTH, '0') + cid;
      rows.push({ position, key: messageKey(tenant, cid), indexes });
    }
    return rows;
  };
}

/** Reads see committed events only: no message both changes the log and reads it. */
export function eventLogOn(draft: Draft): Omit<EventLog, 'open' | 'close' | 'clear'> {
  async function queryEvents(tenant: string, filters: Filter[], after?: PaginationCursor) {
    const events = eventsOf(draft.db, tenant, after?.value);
    const fits = ({ indexes }: EventRow): boolean => filters.some((filter) => matches(indexes, filter));
    const positions = await (filters.length > 0 ? events.filter(fits) : events).primaryKeys();
    const last = positions.at(-1);
    return {
      events: positions.map(cidAt),
      cursor: last === undefined ? undefined : { messageCid: cidAt(last), value: numberOf(last) },
    };
  }

  return {
    queryEvents,
    getEvents: (tenant, after) => queryEvents(tenant, [], after),
    append: async (tenant, cid, indexes) =>
      draft.events.set(messageKey(tenant, cid), { tenant, cid, indexes }),
    async deleteEventsByCid(tenant, cids) {
      for (const cid of cids) draft.events.set(messageKey(tenant, cid), null);
    },
  };
}
