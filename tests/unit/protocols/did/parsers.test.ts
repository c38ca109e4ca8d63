import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { publicPart } from '../../../../lib/base/crypto/jwk.ts';
import { privateKeyFromBytes } from '../../../../lib/base/crypto/keys.ts';
import { WalletError } from '../../../../lib/base/errors.ts';
import { checkDocument, DEFAULT_CHECKS } from '../../../../lib/protocols/did/checks.ts';
import { compareDocuments } from '../../../../lib/protocols/did/compare.ts';
import { decodeDns, encodeDns } from '../../../../lib/protocols/did/dht/dns.ts';
import { fromRecords } from '../../../../lib/protocols/did/dht/from-records.ts';
import { didDhtDocument, didDhtOf, identityKeyOf } from '../../../../lib/protocols/did/dht/identifier.ts';
import { toRecords } from '../../../../lib/protocols/did/dht/to-records.ts';
import { PURPOSES } from '../../../../lib/protocols/did/document.ts';
import { parseDocument } from '../../../../lib/protocols/did/document-schema.ts';
import { withKey, withService } from '../../../../lib/protocols/did/edit.ts';
import { didJwkDocument, didJwkOf } from '../../../../lib/protocols/did/methods/jwk.ts';
import { didKeyDocument, didKeyOf } from '../../../../lib/protocols/did/methods/key.ts';
import { didWebOf, didWebUrl } from '../../../../lib/protocols/did/methods/web.ts';
import { readIdentityFile } from '../../../../lib/protocols/did/portable-did.ts';
import { parseDid, parseDidUrl, tidyDidUrl } from '../../../../lib/protocols/did/syntax.ts';

const holds = (arbitrary, test, numRuns = 300) =>
  fc.assert(
    fc.asyncProperty(arbitrary, async (value) => void (await test(value))),
    { seed: 5, numRuns },
  );

/** Resolves the result, or nothing after an error of our own. Any other error fails the test. */
async function orClearError(work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof WalletError)) throw error;
  }
}

const keyOf = (curve, byte) => privateKeyFromBytes(curve, new Uint8Array(32).fill(byte));
const CURVES = ['Ed25519', 'secp256k1', 'P-256'];
const KEYS = CURVES.flatMap((curve) => [2, 3, 4, 5].map((byte) => publicPart(keyOf(curve, byte))));
const IDENTITY_KEY = keyOf('Ed25519', 1);
const BARE = didDhtDocument(IDENTITY_KEY);
const FULL = withService(withKey(BARE, { name: 'sig', key: KEYS[4], purposes: PURPOSES }), {
  id: 'dwn',
  type: 'DecentralizedWebNode',
  serviceEndpoint: ['https://dwn.example'],
});
const textFrom = (characters, limits) => fc.string({ unit: fc.constantFrom(...characters), ...limits });

describe('DID syntax', () => {
  it('gives back the parts of any DID URL', () => {
    const idPart = textFrom(['a', 'Z', '0', '.', '-', '_', '%3A'], { minLength: 1 });
    const tail = textFrom([..."aZ0._~-!$&'()*+,;=:@/", '%2f']);
    const parts = fc.record({
      method: textFrom('az09', { minLength: 1 }),
      id: fc.array(idPart, { minLength: 1 }).map((segments) => segments.join(':')),
      path: fc.oneof(
        fc.constant(''),
        tail.map((text) => `/${text}`),
      ),
      query: fc.option(tail, { nil: undefined }),
      fragment: fc.option(tail, { nil: undefined }),
    });
    const marked = (mark, text) => (text === undefined ? '' : mark + text);
    return holds(parts, (url) => {
      const did = `did:${url.method}:${url.id}`;
      const text = did + url.path + marked('?', url.query) + marked('#', url.fragment);
      expect(parseDidUrl(text)).toEqual({ did, ...url });
      expect(parseDid(text) !== undefined).toBe(text === did);
    });
  });

  it.each([
    'did:example',
    'did:example:',
    'did:example:a:',
    'did::a',
    'DID:example:a',
    'did:Example:a',
    'did:example:a b',
    'did:example:a\n',
    'did:example:%4',
    'did:example:é',
    'did:example:a#b#c',
  ])('refuses %j', (text) => expect(parseDidUrl(text)).toBeUndefined());

  it('answers long and repetitive text at once', () => {
    const started = performance.now();
    for (const unit of ['a', ':', '/', '?', '%41', '"']) {
      for (const count of [2_700, 8_000, 1_000_000]) {
        expect(parseDidUrl(tidyDidUrl(`did:a:${unit.repeat(count)}^`))).toBeUndefined();
      }
    }
    expect(performance.now() - started).toBeLessThan(5000);
  });

  it('takes a DID as people paste it', () => {
    const did = BARE.id;
    const forms = [
      ` ${did}\r\n`,
      `“${did}”`,
      `<${did}>`,
      did.toUpperCase(),
      did.replace(/.{30}/, '$&\n\u200b'),
    ];
    expect(forms.map(tidyDidUrl)).toEqual(forms.map(() => did));
    expect(tidyDidUrl('Did:Web:Example.org:Ada#Key')).toBe('did:web:example.org:Ada#Key');
  });
});

describe('method-specific ids', () => {
  it('give back their key', () => {
    const secret = fc.uint8Array({ minLength: 32, maxLength: 32, min: 1, max: 254 });
    return holds(
      fc.tuple(fc.constantFrom(...CURVES), secret),
      ([curve, bytes]) => {
        const key = publicPart(privateKeyFromBytes(curve, bytes));
        expect(didKeyDocument(didKeyOf(key)).verificationMethod[0].publicKeyJwk).toEqual(key);
        expect(didJwkDocument(didJwkOf(key)).verificationMethod[0].publicKeyJwk).toMatchObject(key);
        if (curve === 'Ed25519') expect(identityKeyOf(didDhtOf(key))).toEqual(key);
      },
      40,
    );
  });

  it.each([
    ['dht', BARE.id, identityKeyOf],
    ['jwk', didJwkOf(KEYS[4]), didJwkDocument],
    ['key', didKeyOf(KEYS[8]), didKeyDocument],
    ['web', 'did:web:example.org%3A8443:people:ada', didWebUrl],
  ])('a damaged did:%s is read, or refused clearly', (_method, did, read) => {
    const damage = fc.tuple(fc.integer({ min: 8, max: did.length }), fc.nat(4), textFrom('az19Z.:%_-'));
    return holds(damage, ([at, cut, text]) =>
      orClearError(() => read(did.slice(0, at) + text + did.slice(at + cut))),
    );
  });

  it.each([
    ['Example.org', 'did:web:example.org'],
    [' https://example.org/ ', 'did:web:example.org'],
    ['https://example.org/.well-known/did.json', 'did:web:example.org'],
    ['example.org:8443/people/Ada/did.json', 'did:web:example.org%3A8443:people:Ada'],
    ['bücher.example', 'did:web:xn--bcher-kva.example'],
    ['did:web:example.org:ada', 'did:web:example.org:ada'],
  ])('the website %j is %s', (typed, did) => expect(didWebOf(typed)).toBe(did));

  it.each(['a.example:..:b', 'a.example:%2e%2e:b', 'a.example%2Fb', 'a.example%40b.example', '192.0.2.1'])(
    'did:web:%s names no document',
    (id) => expect(() => didWebUrl(`did:web:${id}`)).toThrow(/did:web/),
  );
});

describe('DNS packets', () => {
  const read = async (bytes) => fromRecords(BARE.id, decodeDns(bytes));

  it('give back any document that they take', async () => {
    const text = fc.oneof(
      {
        weight: 20,
        arbitrary: textFrom([...'ab=/ é語', '🙂'], { minLength: 1, maxLength: 200, size: 'max' }),
      },
      { weight: 1, arbitrary: textFrom('a,;', { minLength: 1 }) },
    );
    const service = fc.tuple(
      fc.record({ type: text, serviceEndpoint: fc.array(text, { minLength: 1, maxLength: 2 }) }),
      fc.dictionary(fc.constantFrom('sig', 'enc', 'note', 't', 'se', 'a=b'), text, { maxKeys: 1 }),
    );
    const key = fc.record({ key: fc.constantFrom(...KEYS), purposes: fc.subarray([...PURPOSES]) });
    let taken = 0;
    await holds(
      fc.tuple(fc.array(key, { maxLength: 2 }), fc.array(service, { maxLength: 2 })),
      async ([keys, services]) => {
        let document = keys.reduce((rest, added, at) => withKey(rest, { ...added, name: `key${at}` }), BARE);
        for (const [at, [main, others]] of services.entries()) {
          document = withService(document, { id: `service${at}`, ...main, ...others });
        }
        const records = await orClearError(() => toRecords({ document }));
        if (!records) return;
        taken += 1;
        expect(await read(encodeDns(records))).toEqual({ document });
      },
      150,
    );
    expect(taken).toBeGreaterThan(75);
  });

  it('with changed or missing bytes are read, or refused clearly', async () => {
    const packet = encodeDns(await toRecords({ document: FULL, types: [1], gateways: ['gateway.example'] }));
    const changes = fc.array(fc.tuple(fc.nat(packet.length - 1), fc.nat(255)), { maxLength: 4 });
    await holds(fc.tuple(changes, fc.option(fc.nat(packet.length), { freq: 2 })), ([bytes, length]) => {
      const damaged = packet.slice(0, length ?? packet.length);
      for (const [at, value] of bytes) damaged[at] = value;
      return orClearError(() => read(damaged));
    });
  });

  it('with a record of any type and content are refused clearly', () => {
    const record = fc.tuple(fc.nat(70), fc.nat(0xffff), fc.uint8Array({ maxLength: 60, size: 'max' }));
    return holds(
      record,
      async ([type, claimedLength, data]) => {
        const header = [0, 0, 0x84, 0, 0, 0, 0xff, 0xff, 0, 0, 0, 0];
        const fields = [0, 0, type, 0, 1, 0, 0, 0, 0, claimedLength >> 8, claimedLength & 0xff];
        await expect(read(Uint8Array.of(...header, ...fields, ...data))).rejects.toThrow(
          /^The published record/,
        );
      },
      1000,
    );
  });

  it('skip a record of another type whatever it holds, unless it runs past their end', () => {
    const records = [{ name: '_did', type: 'TXT', data: 'v=0' }];
    const record = fc.tuple(fc.integer({ min: 17, max: 70 }), fc.uint8Array({ maxLength: 60, size: 'max' }));
    return holds(record, ([type, data]) => {
      const packet = Uint8Array.of(
        ...encodeDns(records),
        0,
        0,
        type,
        0,
        1,
        0,
        0,
        0,
        0,
        0,
        data.length,
        ...data,
      );
      packet[7] += 1;
      expect(decodeDns(packet)).toEqual(records);
      expect(() => decodeDns(packet.subarray(0, -1))).toThrow('not a DNS packet');
    });
  });

  it('with a name that points at itself are refused', () => {
    const packet = Uint8Array.of(0, 0, 0x84, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0xc0, 12);
    expect(() => decodeDns(packet)).toThrow('not a DNS packet');
  });

  it("that hold another DID's identity key are refused", async () => {
    const records = await toRecords({ document: didDhtDocument(KEYS[0]) });
    await expect(fromRecords(BARE.id, records)).rejects.toThrow('lacks the identity key');
  });
});

describe('JSON with any one member replaced', () => {
  const pathsOf = (value) =>
    typeof value === 'object'
      ? Object.entries(value).flatMap(([name, inner]) => [
          [name],
          ...pathsOf(inner).map((rest) => [name, ...rest]),
        ])
      : [];
  const damaged = (json) =>
    fc.tuple(fc.constantFrom(...pathsOf(json)), fc.jsonValue({ maxDepth: 2 })).map(([path, value]) => {
      const copy = structuredClone(json);
      path.slice(0, -1).reduce((inner, name) => inner[name], copy)[path.at(-1)] = value;
      return copy;
    });

  it('is refused clearly as a document, or can be checked and compared', () =>
    holds(damaged(FULL), async (json) => {
      const document = await orClearError(() => parseDocument(json, FULL.id));
      if (!document) return;
      checkDocument(document, DEFAULT_CHECKS, [FULL]);
      expect(compareDocuments(document, document)).toEqual([]);
    }));

  it('is refused clearly as an identity file, or gives the same key', () =>
    holds(
      damaged({ uri: FULL.id, document: FULL, metadata: {}, privateKeys: [IDENTITY_KEY] }),
      async (json) => {
        const file = await orClearError(() => readIdentityFile(JSON.stringify(json)));
        if (file) expect(file.privateKeys).toEqual([IDENTITY_KEY]);
      },
    ));
});
