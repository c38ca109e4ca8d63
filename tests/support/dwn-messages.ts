// Signs DWN messages with the published SDK, and sends them as a stock client does.
import { createHash, createPrivateKey, createPublicKey, sign } from 'node:crypto';
import {
  MessagesQuery,
  ProtocolsConfigure,
  RecordsDelete,
  RecordsQuery,
  RecordsRead,
  RecordsWrite,
} from '@tbd54566975/dwn-sdk-js';
import { didKeyOf } from '../../lib/protocols/did/methods/key.ts';

const ED25519_PKCS8_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');

export const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

/** A did:key. The same name always gives the same one. */
export function actor(name) {
  const der = Buffer.concat([ED25519_PKCS8_PREFIX, Buffer.from(sha256(name), 'hex')]);
  const key = createPrivateKey({ key: der, format: 'der', type: 'pkcs8' });
  const publicJwk = createPublicKey(key).export({ format: 'jwk' });
  const did = didKeyOf(publicJwk);
  const keyId = `${did}#${did.slice('did:key:'.length)}`;
  return {
    did,
    publicJwk,
    signer: { keyId, algorithm: 'EdDSA', sign: async (bytes) => sign(null, bytes, key) },
  };
}

/** Data that compresses well, though no two of its pages are alike. */
export function dataOf(label, size) {
  const data = Buffer.alloc(size, '.');
  for (let at = 0; at < size; at += 4096) data.write(`${label} ${at}`, at);
  return data;
}

/** Timestamps a second apart, so that no two messages tie by accident. */
export function createClock(start = Date.UTC(2024, 0, 1)) {
  let seconds = 0;
  return () => new Date(start + 1000 * seconds++).toISOString().replace('Z', '000Z');
}

/** Each change is `{ message, data }`. */
export function messagesBy({ signer }, now) {
  const signed = async (Kind, options) => ({
    message: (await Kind.create({ signer, messageTimestamp: now(), ...options })).message,
  });
  return {
    configure: (definition) => signed(ProtocolsConfigure, { definition }),
    async write(data, options = {}) {
      const time = now();
      const dates = {
        dateCreated: time,
        messageTimestamp: time,
        ...(options.published && { datePublished: time }),
      };
      return {
        ...(await signed(RecordsWrite, { dataFormat: 'text/plain', data, ...dates, ...options })),
        data,
      };
    },
    /** Without data, the record keeps what it has. */
    async edit({ message: recordsWriteMessage }, data, options = {}) {
      const input = { recordsWriteMessage, data, signer, messageTimestamp: now(), ...options };
      return { message: (await RecordsWrite.createFrom(input)).message, data };
    },
    remove: ({ message }, options) => signed(RecordsDelete, { recordId: message.recordId, ...options }),
    read: (recordId, options) => signed(RecordsRead, { filter: { recordId }, ...options }),
    query: (filter, options) => signed(RecordsQuery, { filter, ...options }),
    log: (options) => signed(MessagesQuery, { filters: [], ...options }),
    signed,
  };
}

export function requestHeader(target, message) {
  const request = { jsonrpc: '2.0', id: '1', method: 'dwn.processMessage', params: { target, message } };
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(request).replace(/[\u007f-\uffff]/g, escaped);
}

/** The engine's reply, with the data of a read as `data`. A JSON-RPC error comes as `error`, with the HTTP status. */
export async function send(url, target, { message, data }) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'dwn-request': requestHeader(target, message), 'content-type': 'application/octet-stream' },
    body: data,
  });
  const header = response.headers.get('dwn-response');
  const { result, error } = header ? JSON.parse(header) : await response.json();
  if (error) return { status: { code: response.status }, error };
  if (!header) return result.reply;
  // In the JSON, `data` is what is left of the server's stream object.
  delete result.reply.entry?.data;
  return { ...result.reply, data: Buffer.from(await response.arrayBuffer()) };
}

export async function sendAccepted(url, target, change) {
  const reply = await send(url, target, change);
  if (reply.status.code >= 300) throw new Error(`The server refused: ${JSON.stringify(reply)}`);
  return reply;
}

/** Threads with members, who may write and read the posts inside. */
export const FORUM = {
  protocol: 'https://forum.example/protocol',
  published: true,
  types: { thread: {}, member: {}, post: {}, letter: {} },
  structure: {
    letter: {
      $actions: [
        { who: 'anyone', can: ['create', 'update', 'delete'] },
        { who: 'author', of: 'letter', can: ['read'] },
      ],
    },
    thread: {
      member: { $role: true },
      post: {
        $actions: [
          { role: 'thread/member', can: ['create', 'update', 'delete', 'read', 'query', 'subscribe'] },
        ],
      },
    },
  },
};

export const inForum = (protocolPath, parent) => ({
  protocol: FORUM.protocol,
  protocolPath,
  parentContextId: parent?.message.contextId,
});
