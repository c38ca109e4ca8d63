import { randomBytes } from 'node:crypto';
import * as stock from '@tbd54566975/dwn-sdk-js';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Cid } from '../../../lib/protocols/dwn/sdk/cid.ts';
import { DataStream } from '../../../lib/protocols/dwn/sdk/data-stream.ts';
import * as ed25519 from '../../../lib/protocols/dwn/sdk/ed25519.ts';
import { Encoder } from '../../../lib/protocols/dwn/sdk/encoder.ts';
import { Encryption } from '../../../lib/protocols/dwn/sdk/encryption.ts';
import isPlainObject from '../../../lib/protocols/dwn/sdk/is-plain-object.ts';
import { MemoryCache } from '../../../lib/protocols/dwn/sdk/memory-cache.ts';
import { Time } from '../../../lib/protocols/dwn/sdk/time.ts';
import * as urls from '../../../lib/protocols/dwn/sdk/url.ts';
import { original, outcome, SEEDED } from './originals.ts';

const hex = (bytes) => Buffer.from(bytes).toString('hex');
const agree = (arbitrary, ours, theirs, options) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (input) => {
      expect(await outcome(() => ours(input))).toEqual(await outcome(() => theirs(input)));
    }),
    { ...SEEDED, ...options },
  );

describe('CIDs', () => {
  it('are the same for any JSON, and refused for the same values', async () => {
    const edges = [23, 24, 255, 256, 65_535, 65_536, 2 ** 32 - 1, 2 ** 32, 2 ** 53 - 1, 2 ** 53, 0, 1.5];
    const examples = [
      [...edges, ...edges.map((edge) => -edge), ...edges.map((edge) => -edge - 1)],
      { é: 1, zz: 2, z: 3, '\uffff ': 4, '😀': 5, 10: 6, 9: 7 },
      ['x'.repeat(70_000), '\ud800', Uint8Array.of(1, 2)],
      ['é', '😀', '\ud800'].flatMap((sign) => [sign + 'x'.repeat(200), 'x'.repeat(200) + sign]),
      { a: undefined },
      [Number.NaN],
      [new Date(0)],
    ].map((value) => [value]);
    const values = fc.oneof(fc.jsonValue({ stringUnit: 'binary' }), fc.jsonValue());
    await agree(values, Cid.computeCid, stock.Cid.computeCid, { examples });
  });

  it('are the same for values that share a timestamp, and for one that was changed in between', async () => {
    const dated = (members) => ({ messageTimestamp: '2026-01-01T00:00:00.000000Z', ...members });
    const small = fc.constantFrom(
      0,
      -0,
      '0',
      null,
      undefined,
      [],
      {},
      [[]],
      [null],
      [undefined],
      new Date(0),
      Uint8Array.of(0),
      Uint8Array.of(1),
      { 0: 0 },
      [0],
    );
    const members = fc.dictionary(fc.constantFrom('a', 'b', 'author'), small, { noNullPrototype: true });
    const values = members.chain((some) => fc.constantFrom(dated(some), { descriptor: dated(some) }));
    await agree(values, Cid.computeCid, stock.Cid.computeCid, { numRuns: 2000 });

    const descriptor = dated({ tags: { list: ['a'] } });
    await Cid.computeCid(descriptor);
    descriptor.tags.list[0] = 'b';
    expect(await Cid.computeCid(descriptor)).toBe(await stock.Cid.computeCid(descriptor));
  });

  const LEAF = 262_144;
  it.each([0, 1, 8191, 8192, LEAF, LEAF + 1, 16 * LEAF + 5, 174 * LEAF, 174 * LEAF + 1])(
    'are the same for %i bytes of data',
    async (size) => {
      const bytes = new Uint8Array(randomBytes(size));
      const expected = await stock.Cid.computeDagPbCidFromBytes(bytes);
      expect(await Cid.computeDagPbCidFromBytes(bytes)).toBe(expected);
      expect(await Cid.computeDagPbCidFromStream(DataStream.fromBlob(new Blob([bytes])))).toBe(expected);
    },
  );

  it('of messages are told from other text', async () => {
    const cids = await Promise.all(Array.from({ length: 100 }, (_, n) => stock.Cid.computeCid(n)));
    const texts = [
      ...cids,
      '',
      'hey',
      cids[0].slice(1),
      `${cids[0]}aa`,
      await stock.Cid.computeDagPbCidFromBytes(Uint8Array.of(1)),
    ];
    const parsedBy = ({ parseCid }) =>
      Promise.all(texts.map((text) => outcome(() => String(parseCid(text)))));
    expect(await parsedBy(Cid)).toEqual(await parsedBy(stock.Cid));
  });
});

describe('timestamps', () => {
  const upTo = (max, min = 0) => fc.integer({ min, max });
  const parts = fc.record({
    year: upTo(9999),
    month: upTo(12, 1),
    day: upTo(31, 1),
    hour: upTo(23),
    minute: upTo(59),
    second: upTo(59),
    millisecond: upTo(999),
    microsecond: upTo(999),
  });

  it('are made and offset alike', async () => {
    await agree(parts, Time.createTimestamp, stock.Time.createTimestamp);
    const offsets = fc.tuple(
      fc.record({ seconds: upTo(1e6) }),
      parts.map((at) => stock.Time.createTimestamp({ ...at, year: 2024 })),
    );
    await agree(
      offsets,
      (input) => Time.createOffsetTimestamp(...input),
      (input) => stock.Time.createOffsetTimestamp(...input),
    );
  });

  it("are judged alike, in the form that the engine's schemas let through", async () => {
    const digits = (max) => upTo(max).map((value) => String(value).padStart(2, '0'));
    const texts = fc
      .tuple(fc.constantFrom('0000', '1900', '2000', '2023', '2024'), ...[13, 32, 24, 60, 61].map(digits))
      .map(([year, month, day, ...time]) => `${year}-${month}-${day}T${time.join(':')}.000001Z`);
    await agree(texts, Time.validateTimestamp, stock.Time.validateTimestamp, { numRuns: 3000 });
  });

  it('rise within a millisecond, and follow a clock that is set back', () => {
    onTestFinished(() => vi.useRealTimers());
    vi.setSystemTime('2030-01-01T00:00:00.123Z');
    expect([Time.getCurrentTimestamp(), Time.getCurrentTimestamp()]).toEqual([
      '2030-01-01T00:00:00.123000Z',
      '2030-01-01T00:00:00.123001Z',
    ]);
    vi.setSystemTime('2029-01-01T00:00:00.000Z');
    expect(Time.getCurrentTimestamp()).toBe('2029-01-01T00:00:00.000000Z');
  });
});

it('encodes base64url alike, and refuses the same text', async () => {
  await agree(fc.uint8Array(), Encoder.bytesToBase64Url, stock.Encoder.bytesToBase64Url);
  const texts = fc.string({ unit: fc.constantFrom(...'AAQQgw9-_=+ \n'), maxLength: 9 });
  await agree(texts, Encoder.base64UrlToBytes, stock.Encoder.base64UrlToBytes, { numRuns: 3000 });
});

it('decodes JSON alike, also a second time after the first result was changed', async () => {
  const texts = fc.oneof(fc.json(), fc.string()).map(stock.Encoder.stringToBase64Url);
  function twice(text) {
    const first = Encoder.base64UrlToObject(text);
    if (first instanceof Object) first.changed = true;
    return Encoder.base64UrlToObject(text);
  }
  await agree(texts, twice, stock.Encoder.base64UrlToObject);
});

it.each(Object.entries(urls))(
  'gives the same result or the same error in %s, also a second time',
  async (name, ours) => {
    const theirs = (await original('utils/url.js'))[name];
    const pieces = [
      'https',
      'urn',
      ':',
      '/',
      '//',
      'Example.COM',
      '.',
      '..',
      '?a',
      '#b',
      ' ',
      '\n',
      'é',
      '%',
      ':443',
    ];
    const texts = fc.oneof(
      fc.string({ unit: fc.constantFrom(...pieces), maxLength: 7 }),
      fc.webUrl({ withFragments: true, withQueryParameters: true }),
      fc.constantFrom(undefined, null, 7, ['a'], `https://example.com/${'x'.repeat(600)}`),
    );
    function answer(call, text) {
      try {
        return call(text);
      } catch ({ code, message }) {
        return { code, message };
      }
    }
    const twice = (call) => (text) => [answer(call, text), answer(call, text)];
    await agree(texts, twice(ours), twice(theirs), { numRuns: 2000 });
  },
);

it('tells the same JSON to be an object', async () => {
  const accepts = (value) =>
    !!stock.Jws.decodePlainObjectPayload({ payload: stock.Encoder.stringToBase64Url(JSON.stringify(value)) });
  await agree(fc.jsonValue(), (value) => isPlainObject(value) || 'throws', accepts);
});

it('signs alike with Ed25519, and accepts the same signatures', async () => {
  const { ed25519: theirs } = await original('jose/algorithms/signing/ed25519.js');
  for (let bit = 0; bit < 512; bit += 37) {
    const { publicJwk, privateJwk } = await theirs.generateKeyPair();
    const [secret, publicKey] = [privateJwk.d, publicJwk.x].map(Encoder.base64UrlToBytes);
    const content = randomBytes(bit);
    const signature = await theirs.sign(content, privateJwk);
    expect(await ed25519.signAsync(content, secret)).toEqual(signature);
    expect(await ed25519.getPublicKeyAsync(secret)).toEqual(publicKey);
    expect(await ed25519.verifyAsync(signature, content, publicKey)).toBe(true);
    signature[bit >> 3] ^= 1 << (bit & 7);
    expect(await outcome(() => theirs.verify(content, signature, publicJwk))).not.toBe(true);
    expect(await ed25519.verifyAsync(signature, content, publicKey)).toBe(false);
  }
});

describe('ciphers', () => {
  it('give the same AES-CTR, across the pieces of a Blob and a counter that wraps', async () => {
    const [key, plaintext] = [randomBytes(32), randomBytes(9_000_001)];
    for (const counter of [randomBytes(16), Buffer.alloc(16, 0xff)]) {
      const theirs = await stock.Encryption.aes256CtrEncrypt(
        key,
        counter,
        stock.DataStream.fromBytes(plaintext),
      );
      const expected = Buffer.from(await stock.DataStream.toBytes(theirs));
      for (const stream of [DataStream.fromBytes(plaintext), DataStream.fromBlob(new Blob([plaintext]))]) {
        expect(
          expected.equals(await DataStream.toBytes(await Encryption.aes256CtrEncrypt(key, counter, stream))),
        ).toBe(true);
      }
    }
  });

  it.each([
    ['ours', 'the original', Encryption, stock.Encryption],
    ['the original', 'ours', stock.Encryption, Encryption],
  ])('seal with %s what opens with %s', async (_, __, sealer, opener) => {
    const { publicKey, privateKey } = await stock.Secp256k1.generateKeyPairRaw();
    const secret = randomBytes(32);
    const sealed = await sealer.eciesSecp256k1Encrypt(publicKey, secret);
    expect(hex(await opener.eciesSecp256k1Decrypt({ ...sealed, privateKey }))).toBe(hex(secret));
    sealed.ciphertext[0] ^= 1;
    await expect(opener.eciesSecp256k1Decrypt({ ...sealed, privateKey })).rejects.toThrow();
  });
});

it('carries the same data through a stream and its copies', async () => {
  const through = (Streams) => (value) =>
    Promise.all(Streams.duplicateDataStream(Streams.fromObject({ value }), 2).map(Streams.toObject));
  await agree(fc.jsonValue(), through(DataStream), through(stock.DataStream), { numRuns: 30 });
});

it('caches for as long as the original', async () => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(1);
  onTestFinished(() => clock.mockRestore());
  const caches = [new MemoryCache(600), new (await original('utils/memory-cache.js')).MemoryCache(600)];
  const read = () => Promise.all(caches.map((cache) => cache.get('signature')));
  for (const cache of caches) await cache.set('signature', false);
  clock.mockReturnValue(599_000);
  expect(await read()).toEqual([false, false]);
  clock.mockReturnValue(601_000);
  // The original rereads its clock only after a timer of its own.
  await vi.waitFor(async () => expect(await read()).toEqual([undefined, undefined]));
});
