// The same seeded requests go to the published server and to ours, on each store. The replies must be equal,
// except as intended.ts lists. DIFFERENTIAL_SEEDS=50 runs more seeds.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startDidRelay } from '../../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../../sandbox/dwn-server.ts';
import { send, sha256 } from '../../../support/dwn-messages.ts';
import { findPostgres, startPostgres } from '../../../support/postgres.ts';
import { startServe } from '../../../support/serve.ts';
import { INTENDED } from './intended.ts';
import { createTraffic } from './traffic.ts';

const SEEDS = Array.from({ length: Number(process.env.DIFFERENTIAL_SEEDS ?? 3) }, (_, at) => at + 1);
const STEPS = 200;

const dataDir = mkdtempSync(join(tmpdir(), 'bearer-differential-'));
let relay;
let postgres;
let servers = [];

beforeAll(async () => {
  relay = await startDidRelay();
  postgres = findPostgres() && (await startPostgres());
  const options = { relayUrls: [relay.url], dataDir };
  servers = await Promise.all([
    startDwnServer({ relayUrls: [relay.url] }),
    startServe(options),
    ...(postgres ? [startServe({ ...options, flags: ['--database', postgres.createDatabase()] })] : []),
  ]);
});

afterAll(async () => {
  for (const running of [...servers, postgres, relay]) await running?.stop();
  rmSync(dataDir, { recursive: true });
});

/** The reply, with `nextPage` for a query that has one. */
async function ask({ url }, tenant, request) {
  const { data, ...reply } = await send(url, tenant, request);
  const nextPage =
    reply.cursor && request.next && (await send(url, tenant, await request.next(reply.cursor)));
  return { ...reply, dataHash: data && sha256(data), nextPage };
}

test.for(SEEDS)('seed %i gets the same replies', async (seed) => {
  const traffic = createTraffic(seed);
  const seen = new Set();
  for (let step = 0; step <= STEPS; step++) {
    const request = step < STEPS ? await traffic.next() : await traffic.owner.log();
    const [theirs, ...allOurs] = await Promise.all(
      servers.map((server) => ask(server, traffic.tenant, request)),
    );
    const { interface: name, method } = request.message.descriptor;
    for (const [index, ours] of allOurs.entries()) {
      const expected = INTENDED.reduce(
        (reply, { expected }) => expected({ request, theirs: reply, ours }) ?? reply,
        theirs,
      );
      const where = `step ${step} on ${['SQLite', 'PostgreSQL'][index]}: ${JSON.stringify(request.message.descriptor)}`;
      expect(ours, where).toEqual(expected);
    }
    if (theirs.status.code === 202) traffic.noteAccepted(request);
    seen.add(`${name}${method} ${theirs.status.code}`);
    if (theirs.entries?.length > 1) seen.add(`${name}${method} with entries`);
  }
  const usual = ['Write 202', 'Write 400', 'Write 401', 'Read 200', 'Query with entries'];
  expect([...seen]).toEqual(expect.arrayContaining(usual.map((outcome) => `Records${outcome}`)));
});
