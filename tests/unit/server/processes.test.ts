// Two processes on one PostgreSQL.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { beforeAll, describe, expect, it } from 'vitest';
import { solveChallenge } from '../../../lib/protocols/dwn/wire/proof-of-work.ts';
import { sha256Hex } from '../../../server/access/gate.ts';
import { createUser, hasPostgres, openSocket, useServers } from './support.ts';

const PATIENT = { timeout: 30_000 };

describe.runIf(hasPostgres)('two processes', () => {
  const world = useServers();
  let [store, a, b] = [];
  const post = (url, body) =>
    fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
  async function registrationOf({ did }) {
    const challenge = await (await fetch(`${a.url}/registration/proof-of-work`)).json();
    const registrationData = { did, termsOfServiceHash: sha256Hex('Be kind. 親切に。') };
    const options = { signal: new AbortController().signal, onProgress() {} };
    const responseNonce = await solveChallenge(challenge, JSON.stringify(registrationData), options);
    return { registrationData, proofOfWork: { challengeNonce: challenge.challengeNonce, responseNonce } };
  }
  async function registered() {
    const user = await createUser();
    await post(`${a.url}/registration`, await registrationOf(user));
    return user;
  }

  beforeAll(async () => {
    store = await world.newStore('PostgreSQL');
    const terms = join(world.folder, 'terms.txt');
    writeFileSync(terms, 'Be kind. 親切に。');
    const env = { DWN_REGISTRATION_PROOF_OF_WORK_INITIAL_MAX_HASH: '00'.padEnd(64, 'F') };
    [a, b] = await Promise.all([0, 1].map(() => world.serve(store, ['--terms', terms], env)));
  });

  it('take each other’s challenge, and a proof only once', async () => {
    const user = await createUser();
    expect((await user.log(b)).status.refusal).toEqual({ reason: 'notRegistered' });
    const body = await registrationOf(user);
    expect((await post(`${b.url}/registration`, body)).status).toBe(200);
    expect((await (await post(`${a.url}/registration`, body)).json()).code).toMatch(/NonceReused/);
    expect((await user.log(a)).code).toBe(200);
  });

  it('keep the newer of two edits, and a cursor that follows them misses nothing', async () => {
    const user = await registered();
    const records = await Promise.all(Array.from({ length: 30 }, (_, at) => user.write(`first ${at}`)));
    const followed = new Set();
    let isWriting = true;
    const following = (async () => {
      for (let cursor, isLast = false; !isLast; ) {
        isLast = !isWriting;
        const reply = await user.log(b, cursor);
        for (const cid of reply.entries) followed.add(cid);
        cursor = reply.cursor ?? cursor;
      }
    })();
    await Promise.all(
      records.map(async (record, at) => {
        await user.send(at % 2 ? a : b, record);
        const older = await user.edit(record, 'older');
        const newer = await user.edit(record, 'newer');
        await Promise.all([user.send(a, older), user.send(b, newer)]);
      }),
    );
    isWriting = false;
    await following;
    for (const record of records) expect(String((await user.read(a, record)).data)).toBe('newer');
    const { entries } = await user.log(a);
    expect(entries).toHaveLength(60);
    expect(entries.filter((cid) => !followed.has(cid))).toEqual([]);
  });

  it('leave no child of a parent that the other prunes', async () => {
    const user = await registered();
    const protocol = 'https://server.test/tree';
    const definition = { protocol, published: true, types: { a: {}, b: {} }, structure: { a: { b: {} } } };
    await user.send(a, user.make('ProtocolsConfigure', { definition }));
    for (let round = 0; round < 8; round++) {
      const parent = await user.write('a', { protocol, protocolPath: 'a' });
      const { recordId, contextId } = parent.message;
      await user.send(a, parent);
      const child = await user.write('b', { protocol, protocolPath: 'a/b', parentContextId: contextId });
      const prune = await user.make('RecordsDelete', { recordId, prune: true });
      await Promise.all([user.send(a, child), user.send(b, prune)]);
    }
    expect((await user.send(a, user.make('RecordsQuery', { filter: { protocol } }))).entries).toEqual([]);
  });

  it('pass on events larger than a notification, and close the socket when some may be lost', async () => {
    const user = await registered();
    const { socket, events, subscribe } = await openSocket(b);
    await subscribe(user);
    const record = await user.write('one', { tags: { text: '買'.repeat(1500) } });
    const edit = await user.edit(record, 'two');
    for (const entry of [record, edit]) await user.send(a, entry);
    await expect
      .poll(() => events.map(({ message }) => message), PATIENT)
      .toEqual([record.message, edit.message]);

    const closed = once(socket, 'close');
    const client = new pg.Client(store.flags[1]);
    await client.connect();
    await client.query(
      "select pg_terminate_backend(pid) from pg_stat_activity where query ~ '^(listen|select 1$)'",
    );
    await client.end();
    expect((await closed)[0]).toBe(1012);
    const again = await openSocket(b);
    await again.subscribe(user);
    await user.send(a, user.write('three'));
    await expect.poll(() => again.events.length, PATIENT).toBe(1);
  });

  it('relay Web5 Connect between them, each part once', async () => {
    const { request_uri } = await (await post(`${a.url}/connect/par`, { request: 'sealed' })).json();
    expect(await (await fetch(request_uri.replace(a.url, b.url))).text()).toBe('sealed');
    expect((await fetch(request_uri)).status).toBe(404);
    const body = new URLSearchParams({ id_token: 'answer', state: 's-1' });
    expect((await fetch(`${b.url}/connect/callback`, { method: 'POST', body })).status).toBe(201);
    expect(await (await fetch(`${a.url}/connect/token/s-1.jwt`)).text()).toBe('answer');
  });

  it('say that they are unwell once the database is down, and tell a client no more', async () => {
    const user = await registered();
    expect(await (await fetch(`${a.url}/health`)).json()).toEqual({ ok: true });
    await world.postgres.stop();
    const health = await fetch(`${a.url}/health`);
    expect([health.status, await health.json()]).toEqual([503, { ok: false }]);
    expect((await user.send(a, user.write('late'))).error.message).toMatch(/^The server failed\. [\w .]+$/);
    await expect.poll(a.output).toContain('"level":"error"');
    expect(a.output()).not.toContain('unchecked-password');
    expect(await a.stop('SIGTERM')).toBe(0);
  });
});
