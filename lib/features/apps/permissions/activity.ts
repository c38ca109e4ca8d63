import { MINUTE } from '../../../base/time.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Database } from '../../../runtime/database/open.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { ActivityEntry, AppTables } from '../tables.ts';

const ENTRIES_PER_APP = 200;
const APPS_KEPT_WHILE_LOCKED = 100;
const BATCH_MILLISECONDS = 500;
const TEXT_LIMIT = 300;

export type NewActivity = Omit<ActivityEntry, 'id' | 'at' | 'count'> & { at?: number };

interface ActivityDependencies {
  db: Database & AppTables;
  changes: Changes;
  tasks: Tasks;
}

const isLike = (a: ActivityEntry, b: ActivityEntry): boolean =>
  a.action === b.action &&
  a.via === b.via &&
  a.allowed === b.allowed &&
  a.outcome === b.outcome &&
  a.reason === b.reason &&
  Math.abs(b.at - a.at) < MINUTE;

function append(entries: ActivityEntry[], entry: ActivityEntry): void {
  const last = entries.at(-1);
  if (last && isLike(last, entry)) Object.assign(last, { at: entry.at, count: last.count + entry.count });
  else entries.push(entry);
}

/**
 * What each app did lately. Written in batches, so that a call costs no transaction of its own. The log is
 * sealed, so what happens while the wallet is locked waits in memory for the unlock.
 */
export function createActivityLog({ db, changes, tasks }: ActivityDependencies) {
  const unwritten = new Map<string, ActivityEntry[]>();
  const of = (app: string) => db.appActivity.where({ app });

  async function write(): Promise<void> {
    const batches = [...unwritten];
    if (batches.length === 0 || !db.sealing.isOpen()) return;
    unwritten.clear();
    await db.transaction('rw', db.appActivity, async () => {
      for (const [app, batch] of batches) {
        const entries = await of(app).reverse().limit(1).toArray();
        for (const entry of batch) append(entries, entry);
        await db.appActivity.bulkPut(entries);
        await db.appActivity.bulkDelete((await of(app).primaryKeys()).slice(0, -ENTRIES_PER_APP));
      }
    });
    changes.emit('app');
  }

  changes.subscribe((topic) => topic === 'vault' && void tasks.run('write app activity', write));

  /** Newest first. */
  async function list(app: string): Promise<ActivityEntry[]> {
    await write();
    return of(app).reverse().toArray();
  }

  return {
    add({ app, action, reason, ...rest }: NewActivity): void {
      // A log that cannot be written must not fail the call that it describes.
      if (unwritten.size === 0) tasks.after('write app activity', BATCH_MILLISECONDS, write);
      const entries = unwritten.get(app) ?? [];
      unwritten.set(app, entries);
      const text = { action: action.slice(0, TEXT_LIMIT), reason: reason?.slice(0, TEXT_LIMIT) };
      append(entries, { app, ...text, at: Date.now(), ...rest, count: 1 });
      if (entries.length > ENTRIES_PER_APP) entries.shift();
      const [oldest = ''] = unwritten.keys();
      if (unwritten.size > APPS_KEPT_WHILE_LOCKED && !db.sealing.isOpen()) unwritten.delete(oldest);
    },

    list,

    async summary(app: string): Promise<{ lastUsedAt?: number; usesAgent: boolean }> {
      const calls = (await list(app)).filter(({ via }) => via !== 'user');
      return { lastUsedAt: calls[0]?.at, usesAgent: calls.some(({ via }) => via === 'agent') };
    },

    async clear(app: string): Promise<void> {
      unwritten.delete(app);
      await of(app).delete();
    },
  };
}

export type ActivityLog = ReturnType<typeof createActivityLog>;
