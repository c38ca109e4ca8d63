import { createHash } from 'node:crypto';
import { Kysely, PostgresDialect, sql } from 'kysely';
import pg from 'pg';
import { SECOND } from '../../lib/base/time.ts';
import type { Database } from './database.ts';
import type { Sql, Tables } from './schema.ts';

const CONNECTIONS_PER_POOL = 8;

// A process that freezes must not keep a tenant's lock. An answer promises that the change is on disk.
const SESSION = `set idle_in_transaction_session_timeout = '60s'; set jit = off;
  select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off'`;

export const connectionOptions = (connectionString: string): pg.ClientConfig => ({
  connectionString,
  connectionTimeoutMillis: 10 * SECOND,
  keepAlive: true,
  application_name: 'bearer-wallet',
});

function connect(url: string, isolation: string, onError: (error: Error) => void): Sql {
  const types = new pg.TypeOverrides();
  // Positions, sizes and times all stay below 2^53.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  const pool = new pg.Pool({ ...connectionOptions(url), max: CONNECTIONS_PER_POOL, types });
  // A connection that breaks would end the process if nothing listened. Its client reports the error.
  pool.on('error', () => {});
  pool.on('connect', (client) => client.on('error', onError));
  const dialect = new PostgresDialect({
    pool,
    async onCreateConnection(connection) {
      const setup = sql.raw(`set default_transaction_isolation = '${isolation}'; ${SESSION}`);
      await connection.executeQuery(setup.compile(db));
    },
  });
  const db: Sql = new Kysely<Tables>({ dialect });
  return db;
}

export function openPostgres(url: string, onError: (error: Error) => void = () => {}): Database {
  // A writer must see all that was committed before it got its lock.
  const writer = connect(url, 'read committed', onError);
  const reader = connect(url, 'repeatable read', onError);
  return {
    dialect: 'postgres',
    writer,
    reader,
    snapshot: (work) => reader.transaction().execute(work),
    async lock(transaction, name) {
      const number = createHash('sha256').update(name).digest().readBigInt64BE();
      await sql`select pg_advisory_xact_lock(${String(number)})`.execute(transaction);
    },
    async close() {
      await Promise.all([reader.destroy(), writer.destroy()]);
    },
  };
}
