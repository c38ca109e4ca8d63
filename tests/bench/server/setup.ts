// The servers and stores of one group of rows.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { openPostgres } from '../../../server/store/postgres.ts';
import { openSqlite } from '../../../server/store/sqlite.ts';
import { findPostgres, startPostgres } from '../../support/postgres.ts';
import { startServe } from '../../support/serve.ts';

export const NOTES = {
  protocol: 'https://bench.example/notes',
  published: true,
  types: { note: {} },
  structure: { note: {} },
};
export const AS_NOTE = { protocol: NOTES.protocol, protocolPath: 'note' };

export async function runServerGroup(rows, options) {
  const cleanups = [];
  const stopping = (running) => cleanups.push(() => running.stop()) && running;
  const relayUrls = [stopping(await startDidRelay()).url];
  const postgres = findPostgres() && stopping(await startPostgres());
  if (!postgres) console.error('PostgreSQL is not installed, so its rows are left out.');

  /** An empty store, for our server or for the published one. That one's default is LevelDB, in place of SQLite. */
  function newStore(name) {
    const dataDir = mkdtempSync(join(tmpdir(), 'bearer-bench-'));
    cleanups.push(() => rmSync(dataDir, { recursive: true }));
    const url = name === 'PostgreSQL' && postgres.createDatabase().replace('postgresql:', 'postgres:');
    const serveStockOn = async (address) => {
      const parts = address ? ['MESSAGES', 'DATA', 'EVENTS', 'RESUMABLE_TASKS'] : [];
      const settings = Object.fromEntries(parts.map((part) => [`DWN_STORAGE_${part}`, address]));
      return stopping(await startDwnServer({ relayUrls, dataDir, settings }));
    };
    // All clients come from one address.
    const flags = ['--rate-limit', '0', ...(url ? ['--database', url] : [])];
    return {
      serve: async () => stopping(await startServe({ relayUrls, dataDir, flags })),
      serveStock: () => serveStockOn(url),
      serveStockOnSqlite: () => serveStockOn('sqlite://stock/dwn.sqlite'),
      open: () => (url ? openPostgres(url) : openSqlite(join(dataDir, 'dwn.sqlite'))),
    };
  }

  try {
    await rows({ ...options, newStore, stores: postgres ? ['SQLite', 'PostgreSQL'] : ['SQLite'] });
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

const children = () => readFileSync(`/proc/self/task/${process.pid}/children`, 'utf8').trim().split(' ');

/** Starts a server, and finds its process. Needs Linux's /proc. */
export async function withProcessId(start) {
  const before = children();
  const server = await start();
  return { ...server, pid: children().find((pid) => !before.includes(pid)) };
}
