import { createPrivateKey, sign } from 'node:crypto';
import { DidDht } from '@web5/dids';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startDidRelay } from '../../../sandbox/did-relay.ts';

let relay;

beforeAll(async () => {
  relay = await startDidRelay();
});
afterAll(() => relay.stop());

async function publisher() {
  const did = await DidDht.create({ options: { publish: false } });
  const [key] = (await did.export()).privateKeys;
  const url = `${relay.url}/${did.uri.split(':')[2]}`;
  const payload = (sequence, packet) => {
    const signed = Buffer.from(`3:seqi${sequence}e1:v${packet.length}:${packet}`);
    const number = Buffer.alloc(8);
    number.writeBigUInt64BE(BigInt(sequence));
    return Buffer.concat([
      sign(null, signed, createPrivateKey({ key, format: 'jwk' })),
      number,
      Buffer.from(packet),
    ]);
  };
  const put = async (body, headers) => (await fetch(url, { method: 'PUT', body, headers })).status;
  return { url, payload, put };
}

it('serves what @web5/dids publishes', async () => {
  const options = { gatewayUri: relay.url };
  const did = await DidDht.create({ options });
  expect((await DidDht.resolve(did.uri, options)).didDocument).toEqual(did.document);
});

it('keeps the highest sequence number, and takes the same packet again', async () => {
  const { url, payload, put } = await publisher();
  expect((await fetch(url)).status).toBe(404);
  expect(await put(payload(5, 'five'))).toBe(204);
  expect(await put(payload(5, 'five'))).toBe(204);
  expect(await put(payload(5, 'other'))).toBe(409);
  expect(await put(payload(4, 'four'))).toBe(409);
  expect(await put(payload(6, 'six'), { 'if-match': '4' })).toBe(412);
  expect(await put(payload(6, 'six'), { 'if-match': '5' })).toBe(204);
  expect(Buffer.from(await (await fetch(url)).arrayBuffer())).toEqual(payload(6, 'six'));
});

it("refuses another key's signature, a short body and a bad key", async () => {
  const [owner, stranger] = [await publisher(), await publisher()];
  expect(await owner.put(stranger.payload(1, 'forged'))).toBe(400);
  expect(await owner.put(Buffer.alloc(71))).toBe(400);
  expect((await fetch(`${relay.url}/not-a-key`)).status).toBe(400);
});

it('takes 1,000 bytes and no more', async () => {
  const { payload, put } = await publisher();
  expect(await put(payload(1, 'x'.repeat(1000)))).toBe(204);
  expect(await put(payload(2, 'x'.repeat(1001)))).toBe(413);
});
