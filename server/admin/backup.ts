import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { open, rename, rm, writeFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { sql } from 'kysely';
import type { Database } from '../store/database.ts';

async function dumpPostgres(databaseUrl: string, file: string): Promise<void> {
  // The password goes by the environment, which other users of the machine cannot list.
  const url = new URL(databaseUrl);
  const password = url.searchParams.get('password') ?? decodeURIComponent(url.password);
  url.password = '';
  if (url.searchParams.has('password')) url.searchParams.delete('password');
  const env = { ...process.env, ...(password && { PGPASSWORD: password }) };
  const args = ['--format=custom', '--no-password', `--file=${file}`, `--dbname=${url}`];
  await promisify(execFile)('pg_dump', args, { env }).catch(({ code, stderr }) => {
    throw new Error(code === 'ENOENT' ? 'A backup of PostgreSQL needs pg_dump on the PATH.' : stderr);
  });
}

/** A copy as of one moment, while the server runs. The file gets its name only when it is whole. */
export async function backUp(
  database: Database,
  databaseUrl: string | undefined,
  file: string,
): Promise<void> {
  if (existsSync(file)) throw new Error(`${file} exists already. Name a new file.`);
  const partial = `${file}.partial`;
  await writeFile(partial, '', { mode: 0o600 });
  try {
    if (databaseUrl) await dumpPostgres(databaseUrl, partial);
    else await sql`vacuum into ${partial}`.execute(database.reader);
    const handle = await open(partial, 'r+');
    await handle.sync().finally(() => handle.close());
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}
