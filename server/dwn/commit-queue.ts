import { termsNeededBy } from '../../lib/protocols/dwn/change.ts';
import type { Reply } from '../../lib/protocols/dwn/types.ts';
import type { Metrics } from '../metrics.ts';
import type { ServerContext } from '../module.ts';
import type { Sql } from '../store/schema.ts';
import type { Turn } from '../store/store.ts';
import { type EventText, MOST_EVENTS, withSmallData } from './events.ts';
import { type GuardedChange, judge } from './judge.ts';

const LARGEST_GROUP = 256;

interface Waiting {
  change: GuardedChange;
  resolve(status: Reply['status']): void;
  reject(error: unknown): void;
}

function byTenant(group: Waiting[]): Map<string, Waiting[]> {
  const tenants = new Map<string, Waiting[]>();
  for (const entry of group)
    tenants.set(entry.change.tenant, [...(tenants.get(entry.change.tenant) ?? []), entry]);
  return tenants;
}

/**
 * Changes that arrive while a commit is under way share the next transaction, and so one flush. SQLite has one
 * writer, and so one queue. PostgreSQL has a queue for each tenant, whose transaction then takes only one lock.
 * A tenant's changes are judged in the order in which they were handed in.
 */
export function createCommitQueue(
  { database, store, settings, bus }: Pick<ServerContext, 'database' | 'store' | 'settings' | 'bus'>,
  metrics: Metrics,
): (change: GuardedChange) => Promise<Reply['status']> {
  const queues = new Map<string, Waiting[]>();

  /** Gives what to do once the transaction is on disk. */
  async function write(transaction: Sql, group: Waiting[]): Promise<(() => void)[]> {
    const afterwards: (() => void)[] = [];
    const jobs = [...byTenant(group)].map(([tenant, entries]) => ({
      tenant,
      terms: entries.flatMap(({ change }) => termsNeededBy(change)),
      async work(turn: Turn) {
        const events: EventText[] = [];
        for (const { change, resolve } of entries) {
          const judgement = await judge(turn, change, settings.limits.quotaBytes);
          const data = entries.length > MOST_EVENTS ? undefined : judgement.encodedData;
          events.push(...judgement.events.map((text) => withSmallData(text, data)));
          afterwards.push(() => resolve(judgement.status));
        }
        return { tenant, events };
      },
    }));
    for (const { tenant, events } of await store.changeIn(transaction, jobs))
      afterwards.push(await bus.publish(transaction, tenant, events));
    return afterwards;
  }

  async function commit(group: Waiting[]): Promise<void> {
    let wasBegun = false;
    try {
      const afterwards = await database.writer.transaction().execute((transaction) => {
        wasBegun = true;
        return write(transaction, group);
      });
      metrics.commits.observe(group.length);
      for (const step of afterwards) step();
    } catch (error) {
      // One message that the database cannot take must not fail the others.
      if (wasBegun && group.length > 1) for (const entry of group) await commit([entry]);
      else for (const { reject } of group) reject(error);
    }
  }

  async function drain(name: string, queue: Waiting[]): Promise<void> {
    do {
      // Lets the requests that have arrived join the group.
      await new Promise(setImmediate);
      await commit(queue.splice(0, LARGEST_GROUP));
    } while (queue.length > 0);
    queues.delete(name);
  }

  return (change) =>
    new Promise((resolve, reject) => {
      const name = database.dialect === 'sqlite' ? '' : change.tenant;
      const queue = queues.get(name) ?? [];
      queue.push({ change, resolve, reject });
      if (queues.has(name)) return;
      queues.set(name, queue);
      void drain(name, queue);
    });
}
