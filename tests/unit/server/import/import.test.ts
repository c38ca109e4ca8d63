import { mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ClassicLevel } from 'classic-level';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { cidOf } from '../../../../lib/protocols/dwn/sdk/content-ids.ts';
import { startDidRelay } from '../../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../../sandbox/dwn-server.ts';
import { packagePath } from '../../../../server/package-path.ts';
import {
  actor,
  createClock,
  dataOf,
  messagesBy,
  send,
  sendAccepted,
  sha256,
} from '../../../support/dwn-messages.ts';
import { findPostgres, startPostgres } from '../../../support/postgres.ts';
import { startServe } from '../../../support/serve.ts';
import { loadPostgres, oldContents, psql, recorded, unpackLevel } from './fixtures.ts';

const now = createClock(Date.UTC(2025, 0, 1));
const [alice, dave, erin, frank] = ['alice', 'dave', 'erin', 'frank'].map((name) => {
  const person = actor(name);
  return { did: person.did, ...messagesBy(person, now) };
});
const cleanups = [];
let relay;
let postgres;

beforeAll(async () => {
  relay = await startDidRelay();
  postgres = findPostgres() && (await startPostgres());
});
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});
afterAll(async () => {
  await relay.stop();
  await postgres?.stop();
});

function releasedStore(kind) {
  const dataDir = mkdtempSync(join(tmpdir(), 'bearer import '));
  cleanups.push(() => rmSync(dataDir, { recursive: true }));
  const databaseUrl = kind === 'postgres' && postgres.createDatabase();
  if (databaseUrl) loadPostgres(databaseUrl);
  else unpackLevel(dataDir);
  writeFileSync(join(dataDir, 'terms.txt'), recorded(kind).terms);
  const flags = ['--terms', join(dataDir, 'terms.txt'), ...(databaseUrl ? ['--database', databaseUrl] : [])];

  async function serve(env) {
    const server = await startServe({ relayUrls: [relay.url], dataDir, flags, env });
    cleanups.push(() => server.stop());
    return server;
  }
  const preload = `--require "${packagePath('tests/unit/server/import/kill-at.cjs')}"`;
  return {
    dataDir,
    databaseUrl,
    serve,
    killAt: (statement, count) =>
      expect(serve({ NODE_OPTIONS: preload, KILL_AT: statement, KILL_COUNT: String(count) })).rejects.toThrow(
        'Exit code null',
      ),
    report: () =>
      readFileSync(join(dataDir, 'import-report.jsonl'), 'utf8')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
  };
}

const logOf = async (url, tenant, cursor) =>
  (await send(url, tenant.did, await tenant.log(cursor && { cursor }))).entries;

async function expectSoundTenant(url, { exchanges, log, cursor }) {
  for (const { message, reply, dataHash } of exchanges) {
    const { data, ...ours } = await send(url, alice.did, { message });
    expect({ reply: ours, dataHash: data && sha256(data) }).toEqual({ reply, dataHash });
  }
  expect(await logOf(url, alice)).toEqual(log);
  // The old cursor lists the whole log again, and so all that followed it.
  expect(await logOf(url, alice, cursor)).toEqual(log);
}

const idOf = ({ message }) => message.recordId ?? message.descriptor.recordId;
const withData = ({ message, label }) => ({
  message,
  data: label && dataOf(label, message.descriptor.dataSize),
});

/** The CID of the version that readers get, after checking its data. Null where there is none. */
async function versionServed(url, changes) {
  const { status, entry, data } = await send(url, dave.did, await dave.read(idOf(changes[0])));
  if (status.code === 404) return null;
  const cid = cidOf(entry.recordsWrite);
  expect(sha256(data)).toBe(sha256(withData(changes.find(({ message }) => cidOf(message) === cid)).data));
  return cid;
}

const versionAfter = (change) => (change?.label ? cidOf(change.message) : null);

/** Each record is as before its last change, or as after it, or is listed. A wallet's resending heals all. */
async function expectDamageHandled(url, { stories }, report) {
  const leftOut = report.filter(({ outcome }) => outcome === 'left out').map(({ subject }) => subject);
  const log = await logOf(url, dave);
  for (const { kind, changes } of stories) {
    const own = changes.filter((change) => idOf(change) === idOf(changes[0]));
    const served = await versionServed(url, own);
    if (leftOut.includes(idOf(own[0]))) expect(served, kind).toBeNull();
    else expect([versionAfter(own.at(-2)), versionAfter(own.at(-1))], kind).toContain(served);
    if (served) expect(log, kind).toContain(served);
    if (kind.startsWith('prune') && log.includes(cidOf(changes[2].message))) {
      expect(await versionServed(url, [changes[1]]), kind).toBeNull();
    }

    for (const change of changes) await send(url, dave.did, withData(change));
    expect(await versionServed(url, own), kind).toBe(versionAfter(own.at(-1)));
    expect(await logOf(url, dave), kind).toContain(cidOf(own.at(-1).message));
  }
  const everything = await send(url, dave.did, await dave.query({ dataFormat: 'text/plain' }));
  const ids = everything.entries.map(({ recordId }) => recordId);
  expect(ids).toEqual([...new Set(ids)]);
}

const tally = (report) => {
  const counts = {};
  for (const { outcome, problem } of report)
    counts[`${outcome}: ${problem}`] = (counts[`${outcome}: ${problem}`] ?? 0) + 1;
  return counts;
};

describe.for(['level', 'postgres'])('a %s store of the release', (kind) => {
  const testStore = test.skipIf(kind === 'postgres' && !findPostgres());
  const fixture = recorded(kind);

  testStore(
    'is served as before, mended, and left as it was, though two processes start at once',
    async () => {
      const store = releasedStore(kind);
      const before = await oldContents(store);
      const servers = await Promise.all([store.serve(), store.serve()]);
      expect(servers.filter((server) => server.output().includes('Copied the old store'))).toHaveLength(1);
      for (const { url } of servers) await expectSoundTenant(url, fixture);

      const [{ url }] = servers;
      const report = store.report();
      expect(report.filter(({ tenant }) => tenant !== dave.did)).toEqual([]);
      expect(tally(report)).toMatchSnapshot();
      await expectDamageHandled(url, fixture, report);

      expect((await send(url, erin.did, await erin.write(dataOf('registered', 10)))).status.code).toBe(202);
      expect((await send(url, frank.did, await frank.write(dataOf('not', 10)))).status.code).toBe(401);

      // A later start imports nothing, so what has been deleted since stays deleted.
      const [record] = (await send(url, alice.did, await alice.query({ published: true }))).entries;
      await sendAccepted(url, alice.did, await alice.remove({ message: record }));
      for (const server of servers) await server.stop();
      const again = await store.serve();
      expect(again.output()).not.toMatch(/Importing|Imported/);
      expect((await send(again.url, alice.did, await alice.read(record.recordId))).status.code).toBe(404);
      expect(await oldContents(store)).toEqual(before);
    },
  );

  testStore('ends the same after kills at each stage', async () => {
    const store = releasedStore(kind);
    await store.killAt('insert into "dwn_imported_tenants"', 1);
    await store.killAt('insert into "dwn_chunks"', 2);
    await store.killAt('insert into dwn_events', 2);
    await store.killAt('insert into dwn_terms', 2);
    await store.killAt('update "dwn_imports"', 1);
    await store.killAt('insert into "dwn_registrations"', 1);
    const { url } = await store.serve();
    await expectSoundTenant(url, fixture);
    await expectDamageHandled(url, fixture, store.report());
  });
});

test('what the old server stored after a stopped import is imported too, once that server has ended', async () => {
  const store = releasedStore('level');
  await store.killAt('update "dwn_imports"', 1);

  renameSync(join(store.dataDir, 'data'), join(store.dataDir, 'moved'));
  await expect(store.serve()).rejects.toThrow('that store is gone');
  renameSync(join(store.dataDir, 'moved'), join(store.dataDir, 'data'));

  const old = await startDwnServer({ relayUrls: [relay.url], dataDir: store.dataDir });
  cleanups.push(old.stop);
  const starting = store.serve();
  const [record] = (await send(old.url, alice.did, await alice.query({ dataSize: { gt: 500_000 } }))).entries;
  const changes = [
    await alice.edit({ message: record }, dataOf('late', 50_000)),
    await alice.write(dataOf('new', 10)),
  ];
  for (const change of changes) await sendAccepted(old.url, alice.did, change);
  const log = await logOf(old.url, alice);
  await old.stop();

  const { url } = await starting;
  expect(await logOf(url, alice)).toEqual(log);
  for (const { message, data } of changes) {
    expect(sha256((await send(url, alice.did, await alice.read(message.recordId))).data)).toBe(sha256(data));
  }
});

test('a record with a missing or altered block is left out and listed, and so is an unreadable message', async () => {
  const store = releasedStore('level');
  const blocks = new ClassicLevel(join(store.dataDir, 'data/DATASTORE'));
  const damaged = new Map();
  for await (const [key, value] of blocks.iterator()) {
    if (value.startsWith('three leaves 0')) await blocks.del(key);
    else if (value.startsWith('file, edited 0')) await blocks.put(key, value.replace('file', 'vile'));
    else continue;
    damaged.set(key.split('!')[5], 'Its data is missing or damaged.');
  }
  await blocks.close();
  const messages = new ClassicLevel(join(store.dataDir, 'data/MESSAGESTORE'));
  await messages.put(`!${alice.did}!noise`, 'not a message');
  await messages.close();
  damaged.set('noise', 'The stored message cannot be read.');

  const server = await store.serve();
  const listed = store.report().filter(({ tenant }) => tenant === alice.did);
  expect(new Map(listed.map(({ subject, problem }) => [subject, problem]))).toEqual(damaged);
  expect(damaged.size).toBe(3);
  for (const subject of damaged.keys()) expect(server.output()).toContain(subject);
});

test.skipIf(!findPostgres())(
  'two copies of a row become one, and later changes to the old tables are pointed out',
  async () => {
    const store = releasedStore('postgres');
    const duplicate = `insert into "messageStoreMessages" (tenant, "messageCid", "isLatestBaseState", "encodedData", "encodedMessageBytes")
    select tenant, "messageCid", "isLatestBaseState", "encodedData", "encodedMessageBytes"
    from "messageStoreMessages" where tenant = '${alice.did}'`;
    psql(store.databaseUrl, duplicate);
    const server = await store.serve();
    await expectSoundTenant(server.url, recorded('postgres'));
    psql(store.databaseUrl, duplicate);
    expect((await store.serve()).output()).toContain('Those changes are not served');
  },
);
