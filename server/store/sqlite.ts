import {
  type Dialect,
  Kysely,
  SqliteAdapter,
  type SqliteDatabase,
  SqliteDriver,
  SqliteIntrospector,
  SqliteQueryCompiler,
  type SqliteStatement,
} from 'kysely';
import Libsql from 'libsql';
import BackgroundLibsql from 'libsql/promise';
import { BoundedMap } from '../../lib/base/bounded-map.ts';
import type { Database } from './database.ts';
import type { Sql, Tables } from './schema.ts';

/** SQLite can roll back a change of schema, though Kysely does not assume so. */
class TransactionalAdapter extends SqliteAdapter {
  override get supportsTransactionalDdl(): boolean {
    return true;
  }
}

function connect(file: string, role: 'writer' | 'reader'): Sql {
  // Each writing transaction locks the whole file at its start, also against other processes.
  const begin = role === 'writer' ? 'begin immediate' : 'begin';
  const connection = new Libsql(file);
  connection.exec(`pragma busy_timeout = 10000; pragma journal_mode = wal; pragma synchronous = full;
    pragma fullfsync = on; pragma foreign_keys = on; pragma cache_size = -8000;
    pragma wal_autocheckpoint = 8000; pragma journal_size_limit = 67108864`);
  const statements = new BoundedMap<string, SqliteStatement>(500);

  function prepare(text: string): SqliteStatement {
    const statement = connection.prepare(text === 'begin' ? begin : text);
    // After a full disk SQLite has rolled back by itself, and a second rollback would hide that cause.
    const isNeeded = (): boolean => text !== 'rollback' || connection.inTransaction;
    return {
      reader: statement.columns().length > 0,
      all: (values) => statement.all(values),
      run: (values) => (isNeeded() ? statement.run(values) : { changes: 0, lastInsertRowid: 0 }),
      iterate: (values) => statement.iterate(values),
    };
  }

  const database: SqliteDatabase = {
    prepare: (text) => statements.remember(text, () => prepare(text)),
    close: () => void connection.close(),
  };
  const driver = new SqliteDriver({ database });
  // A commit waits for the disk. On one of libsql's threads it holds up no read and no socket meanwhile.
  if (role === 'writer')
    driver.commitTransaction = () => BackgroundLibsql.prototype.exec.call(connection, 'commit');
  const dialect: Dialect = {
    createDriver: () => driver,
    createAdapter: () => new TransactionalAdapter(),
    createQueryCompiler: () => new SqliteQueryCompiler(),
    createIntrospector: (db) => new SqliteIntrospector(db),
  };
  return new Kysely<Tables>({ dialect });
}

export function openSqlite(file: string): Database {
  const writer = connect(file, 'writer');
  const reader = connect(file, 'reader');
  return {
    dialect: 'sqlite',
    writer,
    reader,
    snapshot: (work) => reader.transaction().execute(work),
    lock: async () => {},
    async close() {
      await reader.destroy();
      await writer.destroy();
    },
  };
}
