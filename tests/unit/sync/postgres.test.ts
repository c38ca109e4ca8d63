import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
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
  // These scenarios follow single HTTP requests, as a wallet without extensions makes them.
  const flags = ['--database', postgres.createDatabase(), '--without', 'batches,resume,ranges'];
  const server = await startServe({ relayUrls, dataDir, flags }).catch(async (error) => {
    await stop();
    throw error;
  });
  return { url: server.url, stop: () => stop(server) };
}

function racingScenarios(world) {
  it('stores once what arrives several times at once, and keeps one of several edits', async () => {
    const laptop = await world.device();
    laptop.goOffline();
    const sendTogether = (entries) =>
      Promise.all(entries.map((entry) => laptop.dwnClient.send(world.server.url, laptop.did, entry)));
    const entryOf = (message, text) => ({ message, data: text && new TextEncoder().encode(text) });
    const record = await laptop.write('first');
    for (const entry of [entryOf(await laptop.install()), entryOf(record, 'first')]) {
      const replies = await sendTogether(Array(5).fill(entry));
      expect(replies.map(({ status }) => status.code).sort()).toEqual([202, 409, 409, 409, 409]);
    }
    const edits = [];
    for (const text of ['a', 'b', 'c', 'd']) edits.push(entryOf(await laptop.edit(record, text), text));
    await sendTogether(edits);
    expect(await laptop.cidsOn(world.server.url)).toEqual((await laptop.replica.cids(laptop.did)).sort());
  });
}

if (findPostgres()) describeSyncScenarios(NAME, startServeOnPostgres, racingScenarios);
else if (process.env.REQUIRE_EVERYTHING) throw new Error('PostgreSQL is not installed.');
else it.skip(`${NAME} (PostgreSQL is not installed)`);
