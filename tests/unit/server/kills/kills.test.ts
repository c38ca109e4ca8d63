// `npm run bench -- server-kills` is the long run.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startDidRelay } from '../../../../sandbox/did-relay.ts';
import { findPostgres, startPostgres } from '../../../support/postgres.ts';
import { startServe } from '../../../support/serve.ts';
import { runKills } from './kill-run.ts';

const KILLS = 6;

test.for(['SQLite', 'PostgreSQL'])('kills lose and damage no record on %s', async (store, { skip }) => {
  skip(store === 'PostgreSQL' && !findPostgres());
  const relay = await startDidRelay();
  const postgres = store === 'PostgreSQL' ? await startPostgres() : undefined;
  const dataDir = mkdtempSync(join(tmpdir(), 'bearer-kills-'));
  onTestFinished(async () => {
    await relay.stop();
    await postgres?.stop();
    rmSync(dataDir, { recursive: true });
  });
  const flags = postgres ? ['--database', postgres.createDatabase()] : [];
  const start = () => startServe({ relayUrls: [relay.url], dataDir, flags });

  const { damaged, acknowledged } = await runKills({ start, kills: KILLS, seed: 1 });
  expect(damaged).toEqual([]);
  expect(acknowledged).toBeGreaterThanOrEqual(KILLS);
});
