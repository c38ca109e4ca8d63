import { sql } from 'kysely';
import { Draft } from '../../lib/protocols/dwn/store/draft.ts';
import { type ServerDraft, storeDrafts } from './commit.ts';
import type { Database } from './database.ts';
import type { Sql, Tables } from './schema.ts';
import { messagesWith, storageOn } from './storage.ts';

/** A tenant's DWN while nothing else can change it. */
export interface Turn {
  draft: ServerDraft;
  /** For other rows that must be stored with the draft, or not at all. */
  transaction: Sql;
  /** The tenant's usage before the draft. */
  usedBytes: number;
}

export interface Job<Result> {
  tenant: string;
  /** What the work is sure to look up. One statement reads it for all jobs. */
  terms: string[];
  work(turn: Turn): Promise<Result>;
}

type Usage = Pick<Tables['dwn_tenants'], 'did' | 'position' | 'bytes'>;

export type Store = ReturnType<typeof createStore>;

/**
 * All changes to one tenant take turns, across processes. That orders a record's edits, and also whatever
 * else a verdict rests on: parents, roles, grants and protocols. And it makes log positions rise in the
 * order of their commits, without which a cursor would skip messages.
 */
export function createStore(database: Database) {
  async function usageOf(db: Sql, tenants: string[]): Promise<Map<string, Usage>> {
    const { rows } = await sql<Usage>`select did, position, bytes from dwn_tenants
      where did in (${sql.join(tenants)})`.execute(db);
    return new Map(rows.map((row) => [row.did, row]));
  }

  /** Takes the tenants' locks, and stores their drafts after all the work. Each tenant may have one job. */
  async function changeIn<Result>(transaction: Sql, jobs: Job<Result>[]): Promise<Result[]> {
    for (const { tenant } of jobs) await database.lock(transaction, tenant);
    const usage = await usageOf(
      transaction,
      jobs.map(({ tenant }) => tenant),
    );
    const found = await messagesWith(
      transaction,
      jobs.flatMap(({ terms }) => terms),
    );
    const drafts = new Map<string, ServerDraft>();
    const results: Result[] = [];
    for (const { tenant, terms, work } of jobs) {
      const { position, bytes = 0 } = usage.get(tenant) ?? {};
      const draft = new Draft(storageOn(database, transaction, tenant, position));
      for (const term of terms) draft.know(term, found.shift() ?? []);
      results.push(await work({ draft, transaction, usedBytes: bytes }));
      draft.throwIfStorageFailed();
      drafts.set(tenant, draft);
    }
    await storeDrafts(database, transaction, drafts);
    return results;
  }

  return {
    changeIn,

    /** One turn in a transaction of its own. It is on disk when this resolves. */
    change: <Result>(tenant: string, work: Job<Result>['work']): Promise<Result> =>
      database.writer.transaction().execute(async (transaction) => {
        const [result] = await changeIn(transaction, [{ tenant, terms: [], work }]);
        return result as Result;
      }),

    /** The tenant's DWN as of one moment. The draft is not stored. */
    read: <Result>(tenant: string, work: (draft: ServerDraft, db: Sql) => Promise<Result>): Promise<Result> =>
      database.snapshot(async (db) => {
        const draft = new Draft(storageOn(database, db, tenant));
        const result = await work(draft, db);
        draft.throwIfStorageFailed();
        return result;
      }),
  };
}
