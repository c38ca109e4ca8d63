import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { deriveDocument, SLOTS } from '../../../lib/features/identities/derivation.ts';
import { dataKeyOf, slip10Secret } from '../../../lib/features/vault/derivation.ts';
import { unlockedVault } from './support.ts';

const PAGE = readFileSync(new URL('../../../docs/recovery.md', import.meta.url), 'utf8');
const [, phrase] = /Phrase: `(.+)`/.exec(PAGE);
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const rows = (pattern) => [...PAGE.matchAll(pattern)].map((match) => match.slice(1));

it('gives the keys and DIDs of docs/recovery.md', async () => {
  const { vault } = await unlockedVault({ phrase });
  const keys = rows(/^\| (\d+) +\| (\d+) +\| (\S+) +\| `(\w{64})`/gm);
  const dids = rows(/^\| (\d+) +\| (\w+) +\| `(did:.+)`/gm);
  expect([keys.length, dids.length]).toEqual([7, 3]);
  for (const [index, slot, curve, secret] of keys) {
    const { d } = await vault.deriveKey(Number(index), Number(slot), curve);
    expect(hex(Buffer.from(d, 'base64url'))).toBe(secret);
  }
  for (const [index, method, did] of dids) {
    expect((await deriveDocument(vault, Number(index), { method })).document.id).toBe(did);
  }
  expect(hex(await dataKeyOf(phrase))).toBe(/Data key: `(.+)`/.exec(PAGE)[1]);
});

it('keeps each key in its slot', () => {
  expect(SLOTS).toEqual({ dht: 0, dhtSig: 1, dhtEnc: 2, jwk: 3, key: 4, web: 5, webEnc: 6, firstAdded: 16 });
});

const SEED = '000102030405060708090a0b0c0d0e0f';
const RETRIED_SEED = 'a7305bc8df8d0951f0cb224c0e95d7707cbdf2c6ce7e8d481fec69c7ff5e9446';

// The last two are those where a first try falls outside the curve's order.
it.each([
  ['Ed25519', [0, 1], SEED, 'b1d0bad404bf35da785a64ca1ac54b2617211d2777696fbffaf208f746ae84f2'],
  ['secp256k1', [0], SEED, 'edb2e14f9ee77d26dd93b4ecede8d16ed408ce149b6cd80b0715a2d911a0afea'],
  ['P-256', [0], SEED, '6939694369114c67917a182c59ddb8cafc3004e63ca5d3b84403ba8613debc0c'],
  ['P-256', [28578], SEED, '06f0db126f023755d0b8d86d4591718a5210dd8d024e3e14b6159d63f53aa669'],
  ['P-256', [], RETRIED_SEED, '3b8c18469a4634517d6d0b65448f8e6c62091b45540a1743c5846be55d47d88f'],
])("agrees with SLIP-0010's vector for %s at %j", (curve, path, seed, secret) => {
  expect(hex(slip10Secret(Buffer.from(seed, 'hex'), curve, path))).toBe(secret);
});
