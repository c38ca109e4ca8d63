import { AUTHORITATIVE_ANSWER, decode, encode } from '@dnsquery/dns-packet';
import { expect, it, onTestFinished } from 'vitest';
import { generateKey } from '../../../lib/base/crypto/keys.ts';
import { createSign } from '../../../lib/base/crypto/signatures.ts';
import { encodeDns } from '../../../lib/protocols/did/dht/dns.ts';
import { didDhtDocument, didDhtOf } from '../../../lib/protocols/did/dht/identifier.ts';
import { isPaced } from '../../../lib/protocols/did/dht/pacing.ts';
import { askRelays, putPacket } from '../../../lib/protocols/did/dht/relays.ts';
import { sizeOf } from '../../../lib/protocols/did/dht/signed-packet.ts';
import { toRecords } from '../../../lib/protocols/did/dht/to-records.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { PKARR_LIMITS, startLimitedRelay } from '../../../sandbox/limited-relay.ts';
import { lookUp, newDevice, newRelay, publishedIdentity, serve } from './support.ts';

const someDid = () => didDhtOf(generateKey('Ed25519'));
const askFor = (count, { url }) =>
  Promise.all(Array.from({ length: count }, () => askRelays([url], someDid())));

it.each(Object.entries(PKARR_LIMITS))(
  'gets every answer from a relay with the limit of pkarr %s',
  async (_, limit) => {
    const relay = await startLimitedRelay(await newRelay(), limit);
    onTestFinished(relay.stop);
    const answers = await askFor(limit.burst + 2, relay);
    expect(answers.flatMap(({ problems }) => problems)).toEqual([]);
    expect(relay.counts.allowed).toBe(limit.burst + 2);
    expect(relay.counts.refused).toBeLessThanOrEqual(4);
  },
);

it('sends a relay with no limit all requests at once', async () => {
  const held = [];
  const relay = await serve((_request, response) => {
    if (held.push(response) === 50) for (const each of held) each.writeHead(404).end();
  });
  expect((await askFor(50, relay)).every(({ answered }) => answered === 1)).toBe(true);
  expect(isPaced(relay.url)).toBe(false);
});

it('waits as long as Retry-After says', async () => {
  const times = [];
  const relay = await serve((_request, response) =>
    response.writeHead(times.push(performance.now()) === 1 ? 429 : 404, { 'retry-after': '1' }).end(),
  );
  expect(await askRelays([relay.url], someDid())).toMatchObject({ answered: 1, wasLimited: false });
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(1000);
});

it('takes a 404 beside a 429 for no answer, and leaves that relay alone meanwhile', async () => {
  let requests = 0;
  const busy = await serve((_request, response) => {
    requests += 1;
    response.writeHead(429, { 'retry-after': new Date(Date.now() + 300_000).toUTCString() }).end();
  });
  const { identities, resolver } = await newDevice([await newRelay(), busy]);
  expect(await identities.lookUp(1)).toMatchObject({
    status: 'unreachable',
    problem: expect.stringContaining('too many requests'),
  });
  expect((await resolver.resolve(someDid())).didResolutionMetadata.error).toBe('internalError');
  expect(requests).toBe(1);
});

it("reads past the relay's cache before it publishes, and when asked to look again", async () => {
  const [relay, queries] = [await newRelay(), []];
  const line = await serve((request, response) => {
    if (request.method === 'GET') queries.push(request.url.split('?')[1]);
    relay.server.emit('request', request, response);
  });
  const did = await publishedIdentity(await newDevice([line]));
  await createResolver({ relays: [line.url] }).resolve(did, { fresh: true });
  expect(new Set(queries)).toEqual(new Set(['policy=NetworkOnly']));
});

it('compresses names, and keeps an edit out of caches for five minutes at most', () => {
  const names = ['_k0._did', '_k1._did', '_did.abc', '_did.abc'];
  const packet = encodeDns(names.map((name) => ({ name, type: 'TXT', data: 'x' })));
  expect(decode(packet).answers).toMatchObject(names.map((name) => ({ name, ttl: 300 })));
  expect(packet.length).toBe(12 + (10 + 6 + 10 + 2) + 4 * 12);
});

it('reads and puts again an uncompressed packet of 1,000 bytes, as version 0.1.0 signed them', async () => {
  const key = generateKey('Ed25519');
  const document = didDhtDocument(key);
  const records = (await toRecords({ document })).map((record) => ({
    ...record,
    data: record.data.replace('id=0;', ''),
  }));
  const dnsWith = (length) =>
    encode({
      type: 'response',
      flags: AUTHORITATIVE_ANSWER,
      answers: [
        ...records,
        { name: '_pad._did', type: 'TXT', data: [250, 250, 100, length].map((size) => 'x'.repeat(size)) },
      ],
    });
  const dns = dnsWith(1001 - dnsWith(1).length);
  const signature = await (await createSign(key))(Buffer.concat([Buffer.from('3:seqi1e1:v1000:'), dns]));
  const packet = Buffer.concat([signature, Buffer.from('0000000000000001', 'hex'), dns]).toString(
    'base64url',
  );
  expect(sizeOf(packet)).toBe(1000);
  const relay = await newRelay();
  await putPacket([relay.url], document.id, packet);
  expect((await lookUp(relay, document.id)).didDocument).toEqual(document);
});
