// Who had registered with the first release, and which terms each had accepted.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import Libsql from 'libsql';
import type { ServerContext } from '../module.ts';
import { inParts } from '../store/database.ts';
import type { Tables } from '../store/schema.ts';
import { connectTo } from './released-postgres.ts';
import { withImportTables } from './tables.ts';

type Registration = Tables['dwn_registrations'];

const SELECT = 'select did, "termsOfServiceHash" as terms_hash from "registeredTenants"';

function readSqlite(file: string): Registration[] {
  const connection = new Libsql(file);
  try {
    const tables = connection.prepare(`select 1 from sqlite_master where name = 'registeredTenants'`).all();
    return tables.length > 0 ? (connection.prepare(SELECT).all() as Registration[]) : [];
  } finally {
    connection.close();
  }
}

async function readPostgres(url: string): Promise<Registration[]> {
  const client = await connectTo(url);
  try {
    const { rows } = await client.query(`select to_regclass('"registeredTenants"') as found`);
    return rows[0].found ? (await client.query<Registration>(SELECT)).rows : [];
  } finally {
    await client.end();
  }
}

async function readRegistrations(url: string, dataDir: string): Promise<Registration[]> {
  if (url.startsWith('postgres:')) return readPostgres(url);
  if (!url.startsWith('sqlite:')) return [];
  // With no path, the old server kept them in memory.
  const { host, pathname } = new URL(url);
  const file = resolve(dataDir, host + pathname);
  return host + pathname && existsSync(file) ? readSqlite(file) : [];
}

/** Runs once, so that a tenant whom the operator has removed since stays removed. */
export async function importRegistrations({ settings, database, log }: ServerContext): Promise<void> {
  const url = settings.released.registrationUrl;
  const db = withImportTables(database.writer);
  if (
    !url ||
    (await db.selectFrom('dwn_imports').select('name').where('name', '=', 'registrations').executeTakeFirst())
  )
    return;
  const registrations = await readRegistrations(url, settings.dataDir);
  if (registrations.length === 0) return;
  await db.transaction().execute(async (transaction) => {
    const isFirst = await transaction
      .insertInto('dwn_imports')
      .values({ name: 'registrations', mark: '', finished_at: Date.now() })
      .onConflict((conflict) => conflict.doNothing())
      .returning('name')
      .executeTakeFirst();
    if (!isFirst) return;
    for (const part of inParts(registrations)) {
      await transaction
        .insertInto('dwn_registrations')
        .values(part)
        .onConflict((conflict) => conflict.doNothing())
        .execute();
    }
    log.info({ registrations: registrations.length }, 'Imported the registrations.');
  });
}
