import { sql } from 'kysely';
import { Draft } from '../../lib/protocols/dwn/store/draft.ts';
import { type ServerDraft, storeDraft } from './commit.ts';
import type { Database } from './database.ts';
import type { Sql } from './schema.ts';
import { storageOn } from './storage.ts';

/** A tenant's DWN while nothing else can change it. */
export interface Turn {
  draft: ServerDraft;
  /** For other rows that must be stored with the draft, or not at all. */
  transaction: Sql;
  /** The tenant's usage before the draft. */
  usedBytes: number;
}

export type Store = ReturnType<typeof createStore>;

/**
 * All changes to one tenant take turns, across processes. That orders a record's edits, and also whatever
 * else a verdict rests on: parents, roles, grants and protocols. And it makes log positions rise in the
 * order of their commits, without which a cursor would skip messages.
 */
export function createStore(database: Database) {
  /** Takes the tenant's lock, and stores the draft after `work`. */
  async function changeIn<Result>(
    transaction: Sql,
    tenant: string,
    work: (turn: Turn) => Promise<Result>,
  ): Promise<Result> {
    await database.lock(transaction, tenant);
    const { rows } = await sql<{ position: number; bytes: number }>`select position, bytes
      from dwn_tenants where did = ${tenant}`.execute(transaction);
    const draft = new Draft(storageOn(database, transaction, tenant, rows[0]?.position));
    const result = await work({ draft, transaction, usedBytes: rows[0]?.bytes ?? 0 });
    draft.throwIfStorageFailed();
    await storeDraft(database, transaction, tenant, draft);
    return result;
  }

  return {
    changeIn,

    /** One turn in a transaction of its own. It is on disk when this resolves. */
    change: <Result>(tenant: string, work: (turn: Turn) => Promise<Result>): Promise<Result> =>
      database.writer.transaction().execute((transaction) => changeIn(transaction, tenant, work)),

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
