import { describe, expect, it } from 'vitest';
import { readTypedDid } from '../../../../lib/protocols/did/typed.ts';
import { getOfferings } from '../../../../lib/protocols/tbdex/client.ts';
import { readPages, requestOk } from '../../../../lib/protocols/tbdex/http.ts';
import { locatePfi } from '../../../../lib/protocols/tbdex/pfi.ts';
import { interceptor, marketplace, rewritten } from '../../payments/support.ts';

const market = marketplace();
const intercept = interceptor();

describe('offerings', () => {
  it('are read across pages, without those that are changed, malformed or another provider’s', async () => {
    const { resolver } = await market.wallet();
    const [legacy, final] = await Promise.all(
      [market.legacy, market.final].map(({ did }) => locatePfi(resolver, did)),
    );
    const { verified } = await getOfferings(final, resolver);
    expect(verified).toHaveLength(5);

    const [, , , , foreign] = (await getOfferings(legacy, resolver)).verified;
    const [good, changed, resigned] = structuredClone(verified);
    changed.data.payoutUnitsPerPayinUnit = '999';
    resigned.signature = foreign.signature;
    intercept(market.final, (_request, pass) =>
      rewritten(pass, () => [changed, foreign, resigned, null, good]),
    );
    expect(await getOfferings(final, resolver)).toEqual({
      verified: [good],
      rejected: [
        'The signature is not valid.',
        'It comes from someone else.',
        'It is signed by someone else.',
        expect.stringContaining('Its form'),
      ],
    });
  });
});

describe('pages', () => {
  const items = Array.from({ length: 120 }, (_, index) => `item ${index}`);
  const offsetOf = (query) => Number(new URLSearchParams(query).get('page[offset]'));

  it.each([
    ['ignores paging', () => items],
    ['gives ten at a time', (query) => items.slice(offsetOf(query), offsetOf(query) + 10)],
    [
      'gives pages that overlap',
      (query) => items.slice(Math.max(0, offsetOf(query) - 1), offsetOf(query) + 50),
    ],
  ])('are read whole from a provider that %s', async (_name, page) => {
    expect(await readPages(async (query) => page(query))).toEqual(items);
  });

  it('end with an error where they never would', async () => {
    await expect(readPages(async (query) => [query])).rejects.toThrow('too long');
  });
});

it.each([
  [{ errors: [{ detail: '<b>No</b>' }] }, 'The provider says: <b>No</b>'],
  [{ message: 'No.', details: [{ message: 'Too much.' }] }, 'The provider says: No. Too much.'],
  [{ message: 'x'.repeat(9000) }, `The provider says: ${'x'.repeat(500)}`],
  [{ message: { nested: true }, errors: 7 }, 'The provider answered with error 400.'],
])('reads the provider’s error text (%#)', async (body, message) => {
  const { url } = await market.listen((_request, response) =>
    response.writeHead(400).end(JSON.stringify(body)),
  );
  await expect(requestOk(url, {})).rejects.toMatchObject({ message, status: 400 });
});

describe('a provider’s address', () => {
  const locate = (serviceEndpoint) => {
    const didDocument = { id: 'did:example:pfi', service: [{ id: '#pfi', type: 'PFI', serviceEndpoint }] };
    const resolve = async () => ({ didDocument, didDocumentMetadata: {}, didResolutionMetadata: {} });
    return locatePfi({ resolve }, didDocument.id);
  };

  it('is the first https one in its document', async () => {
    const { endpoint } = await locate(['http://pfi.test', 'nonsense', 'https://pfi.test/v1/?x#y']);
    expect(endpoint).toBe('https://pfi.test/v1');
    await expect(locate('http://pfi.test')).rejects.toThrow('no https address');
  });
});

it.each([
  [' "did:dht:abc1"\r\n', 'did:dht:abc1'],
  ['\ufeffDID:DHT:AB\nC1#0', 'did:dht:abc1'],
  ['DID:WEB:pfi.test:Users', 'did:web:pfi.test:Users'],
])('reads the pasted DID %j', (typed, did) => expect(readTypedDid(typed)).toBe(did));
