import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { invitationIn, refusalOf } from '../../../lib/protocols/dwn/refusals.ts';
import { encodeRequest, processMessage } from '../../../lib/protocols/dwn/wire/json-rpc.ts';
import { otherServerLine, readServerInfo } from '../../../lib/protocols/dwn/wire/server-info.ts';
import { denialOf } from '../../../lib/protocols/dwn/wire/verdicts.ts';
import { publishedOnlySetting } from '../../../server/published-settings.ts';
import { readSettings } from '../../../server/settings.ts';
import { actor, createClock, dataOf, messagesBy, sendAccepted } from '../../support/dwn-messages.ts';
import { createUser, openSocket, useServers } from './support.ts';

const world = useServers();
const LIMITS = '--max-record-size 1mb --quota 200kb --max-sockets 2 --max-subscriptions 2'.split(' ');
let server;
beforeAll(async () => {
  server = await world.serve(await world.newStore('SQLite'), LIMITS);
});

/** Sends the headers of a write, and none of its body. */
async function announce(target, { message }, length) {
  const headers = {
    'dwn-request': encodeRequest('1', processMessage(target, message)),
    'content-length': length,
  };
  const call = request(server.url, { method: 'POST', headers });
  call.flushHeaders();
  const [response] = await once(call, 'response');
  const { status } = JSON.parse(Buffer.concat(await response.toArray())).result.reply;
  call.destroy();
  return { http: response.statusCode, ...status };
}

it('publishes its limits, under the name that wallets know', async () => {
  expect(otherServerLine(await readServerInfo(server.url))).toBeUndefined();
  expect(await (await fetch(`${server.url}/info`)).json()).toMatchObject({
    implementation: { name: 'bearer-wallet' },
    limits: { recordBytes: 2 ** 20, quotaBytes: 204_800, sockets: 2, subscriptionsPerSocket: 2 },
  });
});

it('refuses a write that is too large, over the quota or a stranger’s before its body comes', async () => {
  const [user, stranger] = [await createUser(), await createUser()];
  const huge = await user.write(Buffer.alloc(20e6));
  const tooLarge = { code: 413, refusal: { reason: 'recordTooLarge', limit: 2 ** 20 } };
  expect(await announce(user.did, huge, 20e6)).toMatchObject({ http: 413, ...tooLarge });
  expect((await user.send(server, huge)).status).toMatchObject(tooLarge);
  expect(await announce(user.did, await user.write('small'), 20e6)).toMatchObject(tooLarge);
  expect(refusalOf(await announce(user.did, await user.write(Buffer.alloc(3e5)), 3e5)).reason).toBe(
    'quotaExceeded',
  );
  expect((await announce(user.did, await stranger.write(Buffer.alloc(1e5)), 1e5)).code).toBe(401);
});

it('holds the quota against writes that arrive together, and makes room at a delete', async () => {
  const user = await createUser();
  const records = await Promise.all([1, 2, 3, 4, 5].map((fill) => user.write(Buffer.alloc(90_000, fill))));
  const codes = await Promise.all(records.map(async (record) => (await user.send(server, record)).code));
  expect(codes.toSorted()).toEqual([202, 202, 507, 507, 507]);
  const kept = records[codes.indexOf(202)];
  expect((await user.send(server, user.edit(kept, Buffer.alloc(90_000, 9)))).code).toBe(202);
  await user.send(server, user.make('RecordsDelete', { recordId: kept.message.recordId }));
  expect((await user.send(server, records[codes.indexOf(507)])).code).toBe(202);
});

it('answers every malformed request, and keeps its metrics bounded', async () => {
  const method = 'dwn.processMessage';
  const cases = [
    ['', -50400],
    ['{', -50400],
    ['null', -32601],
    [JSON.stringify({ method: 'made-up' }), -32601],
    [JSON.stringify({ method }), -32602],
    [JSON.stringify({ method, params: { target: 'did:x:y', message: 7 } }), -32602],
  ];
  for (const [header, code] of cases) {
    const response = await fetch(server.url, { method: 'POST', headers: { 'dwn-request': header } });
    expect((await response.json()).error.code, header).toBe(code);
  }
  for (const path of ['made-up', 'connect/token/made-up.jwt', 'did:made-up:1/records/made-up']) {
    expect((await fetch(`${server.url}/${path}`)).status).toBe(404);
  }
  const metrics = await (await fetch(`${server.url}/metrics`)).text();
  expect(metrics).toContain('dwn_requests_total{method="unknown",error="1"} 4');
  expect(metrics).not.toContain('made-up');
});

it('serves what is published by plain GET, and nothing else', async () => {
  const user = await createUser();
  const protocol = 'https://server.test/site';
  const definition = { protocol, published: true, types: { page: {} }, structure: { page: {} } };
  const page = await user.write('é'.repeat(20_000), { protocol, protocolPath: 'page', published: true });
  const secret = await user.write('secret');
  for (const entry of [user.make('ProtocolsConfigure', { definition }), page, secret])
    await user.send(server, entry);
  const get = (path) => fetch(`${server.url}/${user.did}/${path}`);
  const inProtocol = `read/protocols/${Buffer.from(protocol).toString('base64url')}`;
  for (const path of [
    `records/${page.message.recordId}`,
    `read/records/${page.message.recordId}`,
    `${inProtocol}/page/`,
  ]) {
    expect(await (await get(path)).text()).toBe(String(page.data));
  }
  expect((await get(`records/${secret.message.recordId}`)).status).toBe(404);
  expect((await (await get(inProtocol)).json()).descriptor.definition).toEqual(definition);
  expect(await (await get('query/protocols')).json()).toHaveLength(1);
  expect((await (await get('query?filter.dataFormat=text/plain')).json()).entries).toHaveLength(1);
  expect((await get('query?filter.unknown=1')).status).toBe(400);
});

it('limits sockets and subscriptions', async () => {
  const user = await createUser();
  const [first, second] = [await openSocket(server), await openSocket(server)];
  await expect(openSocket(server)).rejects.toThrow('503');
  const statuses = await Promise.all(['a', 'b', 'c'].map((id) => first.subscribe(user, id)));
  expect(statuses.flatMap((status) => refusalOf(status) ?? [])).toEqual([
    { reason: 'tooManySubscriptions', limit: 2 },
  ]);
  const id = 'abc'[statuses.findIndex(({ code }) => code === 200)];
  await first.call({ method: 'rpc.subscribe.close', subscription: { id } });
  expect((await first.subscribe(user, 'd')).code).toBe(200);
  for (const { socket } of [first, second]) socket.close();
});

it('drops a subscriber that has stopped reading', async () => {
  const open = await world.serve(await world.newStore('SQLite'));
  const user = await createUser();
  const { socket, subscribe } = await openSocket(open);
  for (let id = 0; id < 50; id++) await subscribe(user, id);
  socket.pause();
  const isOpen = async () => (await (await fetch(`${open.url}/metrics`)).text()).includes('dwn_sockets 1');
  let writes = 0;
  while ((await isOpen()) && ++writes < 100)
    await user.send(open, user.write('n', { tags: { t: 'x'.repeat(9000) } }));
  expect(writes).toBeGreaterThan(1);
  expect(writes).toBeLessThan(100);
  socket.terminate();
});

it('admits by list, by command and by an address that carries an invitation', async () => {
  const [listed, admitted, invited, late] = await Promise.all([1, 2, 3, 4].map(createUser));
  const list = join(world.folder, 'family.txt');
  writeFileSync(list, Buffer.from(`\ufeff# Family\r\n ${listed.did} \r\n`, 'utf16le'));
  const store = await world.newStore('SQLite');
  const home = await world.serve(store, ['--allow', list]);
  const { status } = await invited.log(home);
  expect([refusalOf(status).reason, denialOf(status)]).toEqual(['notInvited', 'notTenant']);

  const address = await world.admin(store, 'invite', '--uses', '1');
  expect(address.startsWith(`${home.url}/#`)).toBe(true);
  const redeem = ({ did }) =>
    fetch(`${home.url}/invitation`, {
      method: 'POST',
      body: new URLSearchParams({ did, code: invitationIn(address) }),
    });
  for (const _device of [1, 2]) expect((await redeem(invited)).status).toBe(200);
  expect(refusalOf((await (await redeem(late)).json()).status).reason).toBe('invitationInvalid');
  await world.admin(store, 'admit', admitted.did);
  const codes = await Promise.all(
    [listed, admitted, invited, late].map(async (user) => (await user.log(home)).code),
  );
  expect(codes).toEqual([200, 200, 200, 401]);
  await world.admin(store, 'remove', invited.did);
  expect((await invited.log(home)).code).toBe(401);
});

it('limits the rate of each client behind a proxy', async () => {
  const busy = await world.serve(await world.newStore('SQLite'), ['--rate-limit', '1', '--proxies', '1']);
  const user = await createUser();
  const query = await user.make('MessagesQuery');
  const from = (address) => user.send(busy, query, { 'x-forwarded-for': address });
  const replies = await Promise.all(Array.from({ length: 30 }, (_, at) => from(`127.0.1.${at}, 127.0.0.2`)));
  expect(replies.filter(({ code }) => code === 200).length).toBeGreaterThanOrEqual(10);
  expect(replies.find(({ code }) => code === 429).status.refusal).toMatchObject({
    reason: 'rateLimited',
    limit: 1,
  });
  expect((await from('127.0.0.3')).code).toBe(200);
});

it('follows the published server’s variables', () => {
  const environment = { DS_PORT: '81', DS_MAX_RECORD_DATA_SIZE: '2kb', DS_WEBSOCKET_SERVER: 'off' };
  expect(readSettings({}, { ...environment, DWN_STORAGE: 'postgres://127.0.0.1/dwn' })).toMatchObject({
    port: 81,
    limits: { recordBytes: 2048 },
    hasSockets: false,
    databaseUrl: 'postgres://127.0.0.1/dwn',
    registration: { offersProofOfWork: false },
  });
  expect(publishedOnlySetting(environment)).toBeUndefined();
  expect(publishedOnlySetting({ DWN_STORAGE: 'mysql://127.0.0.1/dwn' })).toBe('a MySQL store');
  expect(publishedOnlySetting({ DWN_STORAGE_DATA: './s3.js' })).toBe('a store plugin');
});

it('starts the published server for a setting that only it understands, but never as a private one', async () => {
  const env = { DWN_STORAGE_DATA: 'level://elsewhere' };
  const store = await world.newStore('SQLite');
  await expect(world.serve(store, ['--private'], env)).rejects.toThrow('--private does not go with');
  const published = await world.serve(store, [], env);
  expect(published.output()).toContain('Starting the published @web5/dwn-server');
  const user = await createUser();
  expect((await user.send(published, user.write('note'))).code).toBe(202);
});

it('gives back what it stored when the published server runs on a sqlite:// store', async () => {
  const parts = ['MESSAGES', 'DATA', 'EVENTS', 'RESUMABLE_TASKS'];
  const env = Object.fromEntries(parts.map((part) => [`DWN_STORAGE_${part}`, 'sqlite://store/dwn.db']));
  const { url } = await world.serve(await world.newStore('SQLite'), [], env);
  const person = actor('on sqlite');
  const by = messagesBy(person, createClock());
  for (const size of [100, 100_000]) {
    const write = await by.write(dataOf('note', size));
    await sendAccepted(url, person.did, write);
    const { data } = await sendAccepted(url, person.did, await by.read(write.message.recordId));
    expect(data.equals(write.data)).toBe(true);
  }
});
