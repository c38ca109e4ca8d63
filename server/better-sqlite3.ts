// Stands for better-sqlite3 in the published server. libsql has its interface, and ships its binaries in npm
// packages, but it gives a blob as an ArrayBuffer, which that server cannot decode.
import Libsql from 'libsql';

const withBuffers = (row: unknown): object =>
  Object.fromEntries(
    Object.entries(row as object).map(([column, value]) => [
      column,
      value instanceof ArrayBuffer ? Buffer.from(value) : value,
    ]),
  );

export default function Database(path: string): Libsql.Database {
  const database = new Libsql(path);
  const prepare = database.prepare.bind(database);
  database.prepare = ((text: string) => {
    const statement = prepare(text);
    const all = statement.all.bind(statement);
    statement.all = (...values) => all(...values).map(withBuffers);
    return statement;
  }) as Libsql.Database['prepare'];
  return database;
}
