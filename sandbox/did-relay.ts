// A did:dht relay (pkarr's design/relays.md) that keeps packets itself, in place of the DHT.
import { createPublicKey, verify } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { base32nopad } from '@scure/base';
import { type Listening, listenOnLoopback, readBody } from './http.ts';
import { readJsonFile, writeJsonFile } from './json-file.ts';

const SIGNATURE_LENGTH = 64;
const HEADER_LENGTH = SIGNATURE_LENGTH + 8;
const PACKET_LIMIT = 1000;
const Z_BASE_32 = 'ybndrfg8ejkmcpqxot1uwisza345h769';
const BASE_32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

const HEADERS = {
  'access-control-allow-origin': '*',
  'access-control-allow-methods': 'GET, PUT, OPTIONS',
  'access-control-allow-headers': '*',
  'cache-control': 'no-store',
};

export interface DidRelay extends Listening {
  /** Drops every packet, as the DHT does with those that nobody puts again. */
  forgetAll(): void;
}

type Answer = [status: number, body?: string | Buffer];

const sequenceOf = (payload: Buffer): bigint => payload.readBigUInt64BE(SIGNATURE_LENGTH);

function decodeKey(text: string): Buffer | undefined {
  try {
    const key = base32nopad.decode(
      [...text].map((letter) => BASE_32[Z_BASE_32.indexOf(letter)] ?? '!').join(''),
    );
    return key.length === 32 ? Buffer.from(key) : undefined;
  } catch {
    return undefined;
  }
}

function isSigned(key: Buffer, payload: Buffer): boolean {
  const packet = payload.subarray(HEADER_LENGTH);
  // BEP 44 signs the bencoded sequence number and value.
  const signed = Buffer.concat([Buffer.from(`3:seqi${sequenceOf(payload)}e1:v${packet.length}:`), packet]);
  const jwk = { kty: 'OKP', crv: 'Ed25519', x: key.toString('base64url') };
  return verify(
    null,
    signed,
    createPublicKey({ key: jwk, format: 'jwk' }),
    payload.subarray(0, SIGNATURE_LENGTH),
  );
}

/** With `file`, the packets last between runs. */
export async function startDidRelay({
  port,
  file,
}: {
  port?: number;
  file?: string;
} = {}): Promise<DidRelay> {
  const packets = new Map(file ? readJsonFile<[string, string][]>(file, []) : []);

  function stored(name: string): Buffer | undefined {
    const payload = packets.get(name);
    return payload === undefined ? undefined : Buffer.from(payload, 'base64');
  }

  async function put(request: IncomingMessage, name: string, key: Buffer): Promise<Answer> {
    const payload = await readBody(request, HEADER_LENGTH + PACKET_LIMIT);
    if (!payload) return [413, `The DNS packet is longer than ${PACKET_LIMIT} bytes.`];
    if (payload.length < HEADER_LENGTH)
      return [400, 'The body is shorter than a signature and a sequence number.'];
    if (!isSigned(key, payload)) return [400, 'The signature is not valid.'];
    const current = stored(name);
    const expected = request.headers['if-match'];
    if (current && expected !== undefined && expected !== String(sequenceOf(current))) {
      return [412, 'The stored packet is not the one that If-Match names.'];
    }
    if (current && !current.equals(payload) && sequenceOf(payload) <= sequenceOf(current)) {
      return [409, 'A packet with this sequence number or a higher one is stored.'];
    }
    packets.set(name, payload.toString('base64'));
    if (file) writeJsonFile(file, [...packets]);
    return [204];
  }

  async function answer(request: IncomingMessage): Promise<Answer> {
    if (request.method === 'OPTIONS') return [204];
    const name = (request.url ?? '').slice(1).replace(/\?.*/, '');
    const key = decodeKey(name);
    if (!key) return [400, 'The path is not a z-base-32 public key.'];
    if (request.method === 'PUT') return put(request, name, key);
    if (request.method !== 'GET') return [405, 'Use GET or PUT.'];
    const payload = stored(name);
    return payload ? [200, payload] : [404, 'No packet is stored for this key.'];
  }

  const listening = await listenOnLoopback(async (request, response) => {
    const [status, body] = await answer(request).catch((): Answer => [400, 'The request broke off.']);
    const type = Buffer.isBuffer(body) ? 'application/pkarr.org/relays#payload' : 'text/plain';
    response.writeHead(status, { ...HEADERS, 'content-type': type }).end(body);
  }, port);
  return { ...listening, forgetAll: () => packets.clear() };
}
