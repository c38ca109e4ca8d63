import { createHash, createPublicKey } from 'node:crypto';
import { AUTHENTIC_DATA, decode, encode } from '@dnsquery/dns-packet';
import { listenOnLoopback, readBody } from '../../sandbox/http.ts';

export const uriRecord = (did) => ({
  type: 'UNKNOWN_256',
  data: Buffer.concat([Buffer.of(0, 1, 0, 0), Buffer.from(did)]),
});

export function tlsaRecord(jwk, { hashed = false } = {}) {
  const info = createPublicKey({ key: jwk, format: 'jwk' }).export({ type: 'spki', format: 'der' });
  const content = hashed ? createHash('sha256').update(info).digest() : info;
  return { type: 'UNKNOWN_52', data: Buffer.concat([Buffer.of(3, 1, Number(hashed)), content]) };
}

/** DNS over HTTPS on loopback. `zone.records` maps a name to its records. */
export async function startDnsServer() {
  const zone = { records: {}, isSigned: true, isDown: false, questions: 0 };
  const server = await listenOnLoopback(async (request, response) => {
    zone.questions++;
    const { questions } = decode(await readBody(request, 1000));
    const [{ name, type }] = questions;
    const answers = (zone.records[name] ?? [])
      .filter((record) => record.type === type.replace('TLSA', 'UNKNOWN_52'))
      .map((record) => ({ ...record, name }));
    const flags = (zone.isSigned ? AUTHENTIC_DATA : 0) | (zone.isDown ? 2 : 0);
    response.end(encode({ type: 'response', flags, questions, answers }));
  });
  return { ...server, zone };
}
