import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { it } from 'vitest';
import { findPostgres, startPostgres } from '../../support/postgres.ts';
import { startServe } from '../../support/serve.ts';
import { describeSyncScenarios } from './scenarios.ts';

const NAME = 'sync with "bearer-wallet serve" on PostgreSQL';

async function startServeOnPostgres({ relayUrls }) {
  const postgres = await startPostgres();
  const dataDir = mkdtempSync(join(tmpdir(), 'bearer-serve-'));
  async function stop(server) {
    await server?.stop();
    await postgres.stop();
    rmSync(dataDir, { recursive: true, force: true });
  }
  const flags = ['--database', postgres.createDatabase()];
  const server = await startServe({ relayUrls, dataDir, flags }).catch(async (error) => {
    await stop();
    throw error;
  });
  return { url: server.url, stop: () => stop(server) };
}

if (findPostgres()) describeSyncScenarios(NAME, startServeOnPostgres);
else if (process.env.REQUIRE_EVERYTHING) throw new Error('PostgreSQL is not installed.');
else it.skip(`${NAME} (PostgreSQL is not installed)`);
