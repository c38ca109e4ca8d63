import type { KeyValues, MessageEvent } from '@tbd54566975/dwn-sdk-js';
import type { Logger } from 'pino';
import type { Sql } from '../store/schema.ts';

/** An event and its indexes as JSON, made when the engine emits it: it changes the objects afterwards. */
export type EventText = string;

export const eventText = (event: MessageEvent, indexes: KeyValues): EventText =>
  JSON.stringify([event, indexes]);

/** More changes than this in one commit are quicker to pull as a batch, so their events go without data. */
export const MOST_EVENTS = 8;

/** Adds the record's small data to an event's text. As base64url it needs no escaping. */
export const withSmallData = (text: EventText, encodedData?: string): EventText =>
  encodedData === undefined ? text : `${text.slice(0, -1)},"${encodedData}"]`;

export type EventListener = (
  tenant: string,
  event: MessageEvent,
  indexes: KeyValues,
  encodedData?: string,
) => void;

/** Takes a tenant's events to its subscribers, in the order of their commits, and only once committed. */
export interface EventBus {
  /** Gives the way to stop. `onGap` is called if events may have been lost, and none follow. */
  subscribe(tenant: string, listener: EventListener, onGap: () => void): Promise<() => void>;
  /** Call what it returns after the commit. */
  publish(transaction: Sql, tenant: string, events: EventText[]): Promise<() => void>;
  close(): Promise<void>;
}

export function deliver(
  listeners: Iterable<EventListener>,
  tenant: string,
  text: EventText,
  log: Logger,
): void {
  try {
    const [event, indexes, encodedData] = JSON.parse(text) as [MessageEvent, KeyValues, string?];
    for (const listener of listeners) listener(tenant, event, indexes, encodedData);
  } catch (error) {
    log.error({ error }, 'An event was not delivered');
  }
}

/** For SQLite, which has one serving process. */
export function localEvents(log: Logger): EventBus {
  const byTenant = new Map<string, Set<EventListener>>();
  return {
    async subscribe(tenant, listener) {
      const listeners = byTenant.get(tenant) ?? new Set();
      byTenant.set(tenant, listeners.add(listener));
      return () => {
        if (listeners.delete(listener) && listeners.size === 0) byTenant.delete(tenant);
      };
    },
    publish: async (_transaction, tenant, events) => () => {
      const listeners = byTenant.get(tenant);
      if (listeners) for (const text of events) deliver(listeners, tenant, text, log);
    },
    close: async () => {},
  };
}
