import { expect, it } from 'vitest';
import { didDhtDocument, identityKeyOf, isDidDht } from '../../../lib/protocols/did/dht/identifier.ts';
import { resolved } from '../../../lib/protocols/did/resolution.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { verifyBalance, verifyMessage, verifyOffering } from '../../../lib/protocols/tbdex/verify.ts';
import { describeVectors, readVector } from '../../support/vectors.ts';

const IN_BOTH = [
  'offering',
  'balance',
  'rfq',
  'rfq-omit-private-data',
  'quote',
  'order',
  'orderstatus',
  'close',
];
const VECTORS = { legacy: IN_BOTH, final: [...IN_BOTH, 'orderinstructions', 'cancel'] };

// The vectors' did:dht records faded long ago. They are signed with the key that the DID itself spells out.
const offline = createResolver({ relays: [] });
const resolver = {
  resolve: async (did) =>
    isDidDht(did) ? resolved(didDhtDocument(identityKeyOf(did))) : offline.resolve(did),
};

function verify(name, dialect, raw, signer) {
  const verifier = { resolver, signers: [signer] };
  if (name === 'offering') return verifyOffering(raw, verifier);
  return name === 'balance' ? verifyBalance(raw, verifier) : verifyMessage(raw, dialect, verifier);
}

function changed(value) {
  if (typeof value === 'boolean') return !value;
  if (typeof value === 'number') return value + 1;
  // A digit for a digit keeps an amount or a time well-formed, so that only the signature can tell.
  if (/\d/.test(value)) return value.replace(/\d(?=\D*$)/, (digit) => (digit === '1' ? '2' : '1'));
  return `${value}x`;
}

/** Every copy of `value` with one leaf changed, one member removed or one member added. */
function* tamperings(value, path) {
  if (typeof value !== 'object') return yield [`${path} changed`, changed(value)];
  const isList = Array.isArray(value);
  yield [`${path} extended`, isList ? [...value, 'more'] : { ...value, more: 'more' }];
  for (const [key, member] of Object.entries(value)) {
    const { [key]: _removed, ...rest } = value;
    yield [`${path}.${key} removed`, isList ? Object.values(rest) : rest];
    for (const [what, copy] of tamperings(member, `${path}.${key}`)) {
      yield [what, Object.assign(structuredClone(value), { [key]: copy })];
    }
  }
}

function* tamperedCopies(original) {
  for (const part of ['metadata', 'data']) {
    for (const [what, copy] of tamperings(original[part], part)) yield [what, { ...original, [part]: copy }];
  }
  const [header, , signature] = original.signature.split('.');
  const flipped = `${signature[0] === 'A' ? 'B' : 'A'}${signature.slice(1)}`;
  const { kid } = JSON.parse(Buffer.from(header, 'base64url'));
  const unsigned = Buffer.from(JSON.stringify({ alg: 'none', kid })).toString('base64url');
  yield ['signature changed', { ...original, signature: `${header}..${flipped}` }];
  yield ['signature emptied', { ...original, signature: `${header}..` }];
  yield ['alg none', { ...original, signature: `${unsigned}..` }];
  // Private data may be left out by design, so only changes to it count.
  for (const [what, privateData] of original.privateData ? tamperings(original.privateData, 'private') : []) {
    if (what.endsWith('changed')) yield [what, { ...original, privateData }];
  }
}

for (const [dialect, names] of Object.entries(VECTORS)) {
  describeVectors(`tbDEX ${dialect} vectors`, () => {
    const read = (name) => readVector(`tbdex-${dialect}/parse-${name}.json`);

    it.each(names)('%s verifies', async (name) => {
      const { input, output } = read(name);
      expect(await verify(name, dialect, JSON.parse(input), output.metadata.from)).toEqual(output);
    });

    it.each(names)('%s fails with any part tampered with, or from another party', async (name) => {
      const original = JSON.parse(read(name).input);
      const { from } = original.metadata;
      const accepted = [];
      const copies = [...tamperedCopies(original)];
      for (const [what, copy] of copies) {
        await verify(name, dialect, copy, from).then(
          () => accepted.push(what),
          (error) => expect(error.code, what).toBe('invalidRequest'),
        );
      }
      expect(copies.length).toBeGreaterThan(15);
      expect(accepted).toEqual([]);
      await expect(verify(name, dialect, original, 'did:example:other')).rejects.toThrow('someone else');
    });
  });
}
