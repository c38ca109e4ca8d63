import type { Sql } from './schema.ts';

export interface LogCursor {
  messageCid: string;
  value: number;
}

const logOf = (db: Sql, tenant: string) =>
  db.selectFrom('dwn_events').select(['cid as messageCid', 'position as value']).where('tenant', '=', tenant);

export const endOfLog = (db: Sql, tenant: string): Promise<LogCursor | undefined> =>
  logOf(db, tenant).orderBy('position', 'desc').limit(1).executeTakeFirst();

export const logAfter = (db: Sql, tenant: string, position: number, limit: number): Promise<LogCursor[]> =>
  logOf(db, tenant).where('position', '>', position).orderBy('position').limit(limit).execute();
