import { sql } from 'kysely';
import { prefixOf } from '../../lib/protocols/dwn/store/terms.ts';
import { discardBlob } from '../store/blobs.ts';
import { removeMessages } from '../store/commit.ts';
import type { Database } from '../store/database.ts';
import type { Sql } from '../store/schema.ts';

export interface TenantUsage {
  did: string;
  messages: number;
  bytes: number;
  changedAt: string | null;
  isMember: boolean;
}

/** The largest first. Those who were admitted or registered and have stored nothing are listed too. */
export async function listTenants(db: Sql): Promise<TenantUsage[]> {
  type Row = Omit<TenantUsage, 'changedAt' | 'isMember'> & {
    changed_at: number | null;
    member: string | null;
  };
  const { rows } = await sql<Row>`select known.did, coalesce(t.messages, 0) as messages,
      coalesce(t.bytes, 0) as bytes, t.changed_at, m.did as member
    from (select did from dwn_tenants union select did from dwn_members
      union select did from dwn_registrations) as known
    left join dwn_tenants as t on t.did = known.did left join dwn_members as m on m.did = known.did
    order by 3 desc, 1`.execute(db);
  return rows.map(({ changed_at, member, ...usage }) => ({
    ...usage,
    changedAt: changed_at === null ? null : new Date(changed_at).toISOString(),
    isMember: member !== null,
  }));
}

/** Removes some of the tenant's messages, or else what is left of it. False when it is gone. */
async function removeSome(database: Database, db: Sql, did: string): Promise<boolean> {
  await database.lock(db, did);
  const rows = await db
    .selectFrom('dwn_messages')
    .select('key')
    .where('key', '>', prefixOf(did))
    .where('key', '<', `${prefixOf(did)}~`)
    .where('tenant', '=', did)
    .limit(500)
    .execute();
  const keys = rows.map(({ key }) => key);
  if (keys.length > 0) {
    await removeMessages(database, db, keys);
    await db.deleteFrom('dwn_events').where('key', 'in', keys).execute();
    return true;
  }
  await db.deleteFrom('dwn_events').where('tenant', '=', did).execute();
  await db.updateTable('dwn_blobs').set({ key: null, expires_at: 0 }).where('tenant', '=', did).execute();
  await db.deleteFrom('dwn_tenants').where('did', '=', did).execute();
  return false;
}

/** Works in short transactions, so that a running server goes on. If it is cut off, run it again. */
export async function removeTenant(database: Database, did: string): Promise<void> {
  const { writer } = database;
  await writer.deleteFrom('dwn_members').where('did', '=', did).execute();
  await writer.deleteFrom('dwn_registrations').where('did', '=', did).execute();
  while (await writer.transaction().execute((db) => removeSome(database, db, did))) {
    // SQLite does not queue those who wait for its lock: they must find it free.
    await new Promise((resolve) => setTimeout(resolve, 30));
  }
  const blobs = await writer.selectFrom('dwn_blobs').select('id').where('tenant', '=', did).execute();
  for (const { id } of blobs) await discardBlob(writer, id);
}
