import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { ClassicLevel } from 'classic-level';
import { unzipSync } from 'fflate';
import { packagePath } from '../../../../server/package-path.ts';
import { sha256 } from '../../../support/dwn-messages.ts';
import { findPostgres } from '../../../support/postgres.ts';

const read = (name) => readFileSync(packagePath(`tests/fixtures/server/${name}`));

/** What was sent to the released server, and what it answered. */
export const recorded = (kind) => JSON.parse(gunzipSync(read(`${kind}.json.gz`)));

export const psql = (url, input) =>
  String(execFileSync(join(findPostgres(), 'psql'), ['-XqAt', '-v', 'ON_ERROR_STOP=1', url], { input }));

export const loadPostgres = (url) => psql(url, gunzipSync(read('postgres.sql.gz')));

export function unpackLevel(dataDir) {
  for (const [path, bytes] of Object.entries(unzipSync(read('level.zip')))) {
    mkdirSync(dirname(join(dataDir, path)), { recursive: true });
    writeFileSync(join(dataDir, path), bytes);
  }
}

/** A hash of every row that the released server wrote. */
export async function oldContents({ dataDir, databaseUrl }) {
  if (databaseUrl) {
    const tables = ['messageStoreMessages', 'eventLogMessages', 'dataStore', 'registeredTenants'];
    return psql(
      databaseUrl,
      tables.map((name) => `select md5(string_agg(t::text, '' order by t::text)) from "${name}" t;`).join(''),
    );
  }
  const hashes = [sha256(readFileSync(join(dataDir, 'registration/tenants.db')))];
  for (const part of ['MESSAGESTORE', 'INDEX', 'EVENTLOG', 'DATASTORE']) {
    const level = new ClassicLevel(join(dataDir, 'data', part), { valueEncoding: 'hex' });
    hashes.push(sha256(String(await level.iterator().all())));
    await level.close();
  }
  return hashes;
}
