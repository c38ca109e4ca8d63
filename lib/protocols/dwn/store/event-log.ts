import type { EventLog, Filter, PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import type { Draft } from './draft.ts';
import { messageKey } from './terms.ts';

/** Reads see committed events only: no message both changes the log and reads it. */
export function eventLogOn(draft: Draft): Omit<EventLog, 'open' | 'close' | 'clear'> {
  async function queryEvents(tenant: string, filters: Filter[], after?: PaginationCursor) {
    const events = await draft.watch(draft.storage.events(tenant, after?.value ?? 0, filters));
    const last = events.at(-1);
    return {
      events: events.map(({ cid }) => cid),
      cursor: last && { messageCid: last.cid, value: last.position },
    };
  }

  return {
    queryEvents,
    getEvents: (tenant, after) => queryEvents(tenant, [], after),
    async append(tenant, cid, indexes) {
      const position = await draft.watch(draft.storage.nextPosition(tenant));
      draft.events.set(messageKey(tenant, cid), { tenant, cid, position, indexes });
    },
    async deleteEventsByCid(tenant, cids) {
      for (const cid of cids) draft.events.set(messageKey(tenant, cid), null);
    },
  };
}
