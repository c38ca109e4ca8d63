import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RecordsRead, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { DidDht } from '@web5/dids';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { serverSettings } from '../../../server/published-settings.ts';
import { startServe } from '../../support/serve.ts';

const folder = mkdtempSync(join(tmpdir(), 'bearer serve '));
const running = [];
let relay;
let author;

beforeAll(async () => {
  relay = await startDidRelay();
  const did = await DidDht.create({ options: { gatewayUri: relay.url } });
  const { keyId, algorithm, sign } = await did.getSigner();
  author = { did: did.uri, signer: { keyId, algorithm, sign: (data) => sign({ data }) } };
});
afterEach(() => Promise.all(running.splice(0).map((server) => server.stop())));
afterAll(async () => {
  await relay.stop();
  rmSync(folder, { recursive: true, force: true });
});

async function serve(name, options) {
  const server = await startServe({ relayUrls: [relay.url], dataDir: join(folder, name), ...options });
  running.push(server);
  return server;
}

function send({ url }, { message }, body) {
  const request = {
    jsonrpc: '2.0',
    id: 1,
    method: 'dwn.processMessage',
    params: { target: author.did, message },
  };
  const ascii = JSON.stringify(request).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return fetch(url, { method: 'POST', headers: { 'dwn-request': ascii }, body });
}

async function write(server, data, tags) {
  const record = await RecordsWrite.create({ signer: author.signer, data, dataFormat: 'text/plain', tags });
  const { result, error } = await (await send(server, record, data)).json();
  return { recordId: record.message.recordId, status: result?.reply.status.code, error };
}

const infoOf = async ({ url }) => (await fetch(`${url}/info`)).json();

it('resolves did:dht past a dead relay, keeps data, and hands back a large record with non-Latin tags', async () => {
  const dead = await listenOnLoopback(() => {});
  await dead.stop();
  const first = await serve('kept', { relayUrls: [dead.url, relay.url] });
  const data = new Uint8Array(40_000).fill(7);
  const { recordId, status } = await write(first, data, { title: '買い物 🛒' });
  expect(status).toBe(202);
  expect(await first.stop('SIGTERM')).toBe(0);

  const second = await serve('kept');
  const reply = await send(second, await RecordsRead.create({ signer: author.signer, filter: { recordId } }));
  expect(reply.headers.get('dwn-response')).toContain('\\u8cb7\\u3044\\u7269');
  expect(new Uint8Array(await reply.arrayBuffer())).toEqual(data);
  expect(await infoOf(second)).toMatchObject({ server: '@web5/dwn-server', escapesReplyHeader: true });
});

it.runIf(process.platform === 'linux')('listens on 127.0.0.1 alone', async () => {
  const { port } = await serve('bound');
  // A server on every interface would hold the port on this loopback address too.
  const beside = createServer();
  await new Promise((resolve, reject) => beside.once('error', reject).listen(port, '127.0.0.2', resolve));
  expect(beside.address()).toMatchObject({ address: '127.0.0.2', port });
  beside.close();
});

it('passes on the terms, the size limit and the public address', async () => {
  writeFileSync(join(folder, 'terms.txt'), 'Be kind.');
  const flags = ['--terms', join(folder, 'terms.txt'), '--max-record-size', '2 MB'];
  const server = await serve('strict', { flags: [...flags, '--public-url', 'https://dwn.test/'] });
  expect(await infoOf(server)).toMatchObject({
    url: 'https://dwn.test',
    maxFileSize: 2 * 2 ** 20,
    registrationRequirements: ['proof-of-work-sha256-v0', 'terms-of-service'],
  });
  expect(await (await fetch(`${server.url}/registration/terms-of-service`)).text()).toBe('Be kind.');
  expect((await write(server, new Uint8Array(1))).status).toBe(401);
  expect(existsSync(join(folder, 'strict/dwn.sqlite'))).toBe(true);
});

it.each([
  [['--port', 'http'], '--port takes a number'],
  [['--terms', 'missing.txt'], 'The terms file missing.txt does not exist'],
  [['--max-record-size', 'large'], '--max-record-size takes a size'],
  [['--relay', 'ftp://127.0.0.1'], 'not a web address'],
  [['--database', 'mysql://dwn:secret@127.0.0.1/dwn'], 'The database must be given like postgres://'],
  [['--verbose'], "Unknown option '--verbose'"],
])('refuses %j, and names the cause', async (flags, cause) => {
  const args = flags[0] === '--port' ? { port: flags[1] } : { flags };
  const { message } = await serve('refused', args).catch((error) => error);
  expect(message).toContain('Exit code 1');
  expect(message).toContain(cause);
  expect(message).not.toContain('secret');
});

it('says that the database is down, without its password', async () => {
  const { port, stop } = await listenOnLoopback(() => {});
  await stop();
  const env = { BEARER_DATABASE_URL: `postgres://dwn:secret@127.0.0.1:${port}/dwn` };
  const { message } = await serve('down', { env }).catch((error) => error);
  expect(message).toMatch(/Exit code 1.*ECONNREFUSED/s);
  expect(message).not.toContain('secret');
});

it('does not switch registration on for a database alone', () => {
  const settings = serverSettings({ database: ' PostgreSQL://dwn@127.0.0.1/dwn ' }, {});
  expect(settings.DWN_STORAGE_MESSAGES).toBe('postgres://dwn@127.0.0.1/dwn');
  expect(Object.keys(settings).filter((name) => /REGISTRATION|STORAGE$/.test(name))).toEqual([]);
});
