import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { listenOnLoopback } from '../../sandbox/http.ts';
import { findOnPath } from '../../scripts/find-chromium.js';

const DEBIAN_FOLDER = '/usr/lib/postgresql';

export function findPostgres() {
  const versions = existsSync(DEBIAN_FOLDER) ? readdirSync(DEBIAN_FOLDER) : [];
  const initdb =
    versions.map((version) => join(DEBIAN_FOLDER, version, 'bin/initdb')).findLast(existsSync) ??
    findOnPath('initdb');
  return initdb && dirname(realpathSync(initdb));
}

/** PostgreSQL refuses to run as root. */
function unprivilegedUser() {
  if (process.getuid?.() !== 0) return {};
  const id = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  return { uid: id('-u'), gid: id('-g') };
}

/** A new cluster on a free loopback port. */
export async function startPostgres() {
  const bin = findPostgres();
  const folder = mkdtempSync(join(tmpdir(), 'bearer-postgres-'));
  const user = { ...unprivilegedUser(), cwd: folder };
  if (user.uid) chownSync(folder, user.uid, user.gid);
  execFileSync(
    join(bin, 'initdb'),
    ['-D', folder, '-U', 'dwn', '-A', 'trust', '-E', 'UTF8', '--locale=C', '--no-sync'],
    user,
  );

  const { port, stop: freePort } = await listenOnLoopback(() => {});
  await freePort();
  const flags = ['-D', folder, '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F', '-N', '300'];
  const server = spawn(join(bin, 'postgres'), flags, { ...user, stdio: ['ignore', 'ignore', 'pipe'] });
  const closed = once(server, 'close');
  await new Promise((resolve, reject) => {
    const lines = [];
    createInterface(server.stderr).on('line', (line) =>
      line.includes('ready to accept') ? resolve() : lines.push(line),
    );
    closed.then(() => reject(new Error(`PostgreSQL stopped:\n${lines.join('\n')}`)));
  });

  let databases = 0;
  return {
    /** The URL of a new, empty database. An English one sorts as en_US.UTF-8 does, like most that are in use. */
    createDatabase({ isEnglish = false } = {}) {
      const name = `dwn${++databases}`;
      const connection = ['-h', '127.0.0.1', '-p', String(port), '-U', 'dwn'];
      const english = ['-T', 'template0', '--locale-provider=icu', '--icu-locale=en-US'];
      execFileSync(join(bin, 'createdb'), [...connection, ...(isEnglish ? english : []), name]);
      return `postgresql://dwn:unchecked-password@127.0.0.1:${port}/${name}`;
    },
    restore: (file, url) => execFileSync(join(bin, 'pg_restore'), ['--dbname', url, file]),
    async stop() {
      server.kill('SIGINT');
      await closed;
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
