// Saves what a build's `serve` stores, for tests/unit/server/import. See docs/server-upgrade.md.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import pg from 'pg';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { packagePath } from '../../../server/package-path.ts';
import { actor, sha256 } from '../../support/dwn-messages.ts';
import { findPostgres, startPostgres } from '../../support/postgres.ts';
import { fillDamagedTenant, fillSoundTenant } from './contents.ts';

const TERMS = 'Be kind to this server.\n';
const TABLES = ['messageStoreMessages', 'eventLogMessages', 'dataStore', 'resumableTasks'];

const [command] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), 'bearer-fixture-'));
const relay = await startDidRelay();

function save(name, content) {
  const path = packagePath(`tests/fixtures/server/${name}`);
  if (existsSync(path)) throw new Error(`${path} exists. A released fixture is never made again.`);
  writeFileSync(path, content);
}

async function register(url, did) {
  const { challengeNonce } = await (await fetch(`${url}/registration/proof-of-work`)).json();
  const registrationData = { did, termsOfServiceHash: sha256(TERMS) };
  const response = await fetch(`${url}/registration`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ registrationData, proofOfWork: { challengeNonce, responseNonce: sha256(did) } }),
  });
  if (!response.ok) throw new Error(await response.text());
}

async function fill(name, flags, allowWrites) {
  writeFileSync(join(scratch, 'terms.txt'), TERMS);
  const preload = ['--require', packagePath('tests/make-fixtures/server/fail-level-writes.cjs')];
  const args = ['--relay', relay.url, '--port', '0', '--data', name, '--terms', 'terms.txt', ...flags];
  const server = spawn(process.execPath, [...preload, command, 'serve', ...args], {
    cwd: scratch,
    env: {
      WRITES_LEFT: join(scratch, 'writes-left'),
      DWN_REGISTRATION_PROOF_OF_WORK_INITIAL_MAX_HASH: 'F'.repeat(64),
    },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  try {
    let url = '';
    for await (const line of createInterface(server.stdout)) {
      url = /listening on (\S+)/.exec(line)?.[1];
      if (url) break;
    }
    server.stdout.resume();
    for (const tenant of ['alice', 'dave', 'erin']) await register(url, actor(tenant).did);
    const sound = await fillSoundTenant(url);
    const stories = await fillDamagedTenant(url, allowWrites);
    save(`${name}.json.gz`, gzipSync(JSON.stringify({ terms: TERMS, ...sound, stories })));
  } finally {
    server.kill('SIGKILL');
    await once(server, 'close');
  }
}

async function makeLevel() {
  const counter = join(scratch, 'writes-left');
  await fill('level', [], (count) =>
    count === undefined ? rmSync(counter) : writeFileSync(counter, String(count)),
  );
  const folder = join(scratch, 'level');
  const files = readdirSync(folder, { recursive: true }).filter((path) =>
    statSync(join(folder, path)).isFile(),
  );
  save(
    'level.zip',
    zipSync(Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path))])), { level: 9 }),
  );
}

async function makePostgres() {
  const postgres = await startPostgres();
  const url = postgres.createDatabase();
  const client = new pg.Client({ connectionString: url });
  await client.connect();
  // A sequence counts the writes, because a failed transaction does not set it back.
  const cutOffAfter = (count) => `CREATE SCHEMA faults; CREATE SEQUENCE faults.writes;
    CREATE FUNCTION faults.cut() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
      IF nextval('faults.writes') > ${count} THEN RAISE 'The write was cut off.'; END IF; RETURN NULL;
    END $$;
    ${TABLES.map((table) => `CREATE TRIGGER cut BEFORE INSERT OR DELETE ON "${table}" EXECUTE FUNCTION faults.cut();`).join('')}`;
  try {
    await fill('postgres', ['--database', url], (count) =>
      client.query(`DROP SCHEMA IF EXISTS faults CASCADE; ${count === undefined ? '' : cutOffAfter(count)}`),
    );
    const dump = execFileSync(join(findPostgres(), 'pg_dump'), ['--no-owner', url], { maxBuffer: 2 ** 28 });
    save('postgres.sql.gz', gzipSync(dump, { level: 9 }));
  } finally {
    await client.end();
    await postgres.stop();
  }
}

try {
  await makeLevel();
  await makePostgres();
} finally {
  await relay.stop();
  rmSync(scratch, { recursive: true });
}
