import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import {
  MessagesQuery,
  MessagesSubscribe,
  ProtocolsConfigure,
  RecordsDelete,
  RecordsQuery,
  RecordsRead,
  RecordsWrite,
} from '@tbd54566975/dwn-sdk-js';
import { DidJwk } from '@web5/dids';
import { afterAll, beforeAll } from 'vitest';
import { WebSocket } from 'ws';
import { encodeRequest, processMessage } from '../../../lib/protocols/dwn/wire/json-rpc.ts';
import { packParts } from '../../../lib/protocols/dwn/wire/parts.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { packagePath } from '../../../server/package-path.ts';
import { findPostgres, startPostgres } from '../../support/postgres.ts';
import { startServe } from '../../support/serve.ts';

const KINDS = {
  MessagesQuery,
  MessagesSubscribe,
  ProtocolsConfigure,
  RecordsDelete,
  RecordsQuery,
  RecordsRead,
  RecordsWrite,
};

export const hasPostgres = Boolean(findPostgres() || process.env.REQUIRE_EVERYTHING);
export const STORES = hasPostgres ? ['SQLite', 'PostgreSQL'] : ['SQLite'];

/** Starts servers for one file or block, and ends them after it. */
export function useServers() {
  const folder = mkdtempSync(join(tmpdir(), 'bearer-server-'));
  const running = [];
  const world = {
    folder,
    /** The flags that name a new, empty store. */
    async newStore(kind) {
      const dataDir = mkdtempSync(join(folder, 'data-'));
      if (kind === 'SQLite') return { dataDir, flags: [] };
      world.postgres ??= await startPostgres();
      return { dataDir, flags: ['--database', world.postgres.createDatabase({ isEnglish: true })] };
    },
    async serve({ dataDir, flags }, more = [], env = {}) {
      const server = await startServe({
        relayUrls: [world.relay.url],
        dataDir,
        flags: [...flags, ...more],
        env,
      });
      running.push(server);
      return server;
    },
    async admin({ dataDir, flags }, ...words) {
      const args = [packagePath('dist/cli.js'), 'admin', ...words, '--data', dataDir, ...flags];
      const env = { ...process.env, PATH: `${findPostgres()}:${process.env.PATH}` };
      return (await promisify(execFile)(process.execPath, args, { env })).stdout.trim();
    },
  };
  beforeAll(async () => {
    world.relay = await startDidRelay();
  });
  afterAll(async () => {
    await Promise.all(running.map((server) => server.stop()));
    await Promise.all([world.relay.stop(), world.postgres?.stop()]);
    rmSync(folder, { recursive: true, force: true });
  });
  return world;
}

export async function send({ url }, target, { message, data }, headers = {}) {
  const request = encodeRequest('1', processMessage(target, message));
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'dwn-request': request, ...headers },
    body: data,
  });
  const header = response.headers.get('dwn-response');
  const body = Buffer.from(await response.arrayBuffer());
  const { result, error } = JSON.parse(header ?? body);
  return { ...result?.reply, code: result?.reply.status.code, error, data: header ? body : undefined };
}

/** Someone with a did:jwk, who makes signed messages and sends them to their own DWN. */
export async function createUser() {
  const bearer = await DidJwk.create();
  const { keyId, algorithm, sign } = await bearer.getSigner();
  const signer = { keyId, algorithm, sign: (data) => sign({ data }) };
  const make = async (kind, options) => ({
    message: (await KINDS[kind].create({ signer, ...options })).message,
  });
  const user = {
    did: bearer.uri,
    make,
    async write(content, options) {
      const data = Buffer.from(content);
      return { ...(await make('RecordsWrite', { data, dataFormat: 'text/plain', ...options })), data };
    },
    async edit({ message: recordsWriteMessage }, content) {
      const data = Buffer.from(content);
      return {
        message: (await RecordsWrite.createFrom({ recordsWriteMessage, data, signer })).message,
        data,
      };
    },
    send: async (server, entry, headers) => send(server, user.did, await entry, headers),
    read: (server, { message: { recordId } }) =>
      user.send(server, make('RecordsRead', { filter: { recordId } })),
    log: (server, cursor) => user.send(server, make('MessagesQuery', { cursor })),
  };
  return user;
}

export async function openSocket({ url }) {
  const socket = new WebSocket(url.replace('http', 'ws'));
  const [events, notices] = [[], []];
  const waiting = new Map();
  socket.on('message', (text) => {
    const answer = JSON.parse(text);
    if (answer.result?.event) events.push(answer.result.event);
    else if (waiting.has(answer.id)) waiting.get(answer.id)(answer);
    else notices.push(answer.result);
  });
  await once(socket, 'open');
  const call = (request, data) =>
    new Promise((resolve) => {
      const id = String(waiting.size);
      waiting.set(id, resolve);
      socket.send(data ? packParts([{ head: { id, ...request }, data }]) : encodeRequest(id, request));
    });
  async function subscribe(user, id = 'all') {
    const { params } = processMessage(user.did, (await user.make('MessagesSubscribe')).message);
    const { result } = await call({
      method: 'rpc.subscribe.dwn.processMessage',
      params,
      subscription: { id },
    });
    return result.reply.status;
  }
  return { socket, events, notices, call, subscribe };
}
