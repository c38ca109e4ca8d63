import { afterAll, beforeAll, expect, it } from 'vitest';
import { lookUpName, parseName } from '../../../lib/features/credentials/names.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { parseMoneyAddress, prefillPayout } from '../../../lib/protocols/forms/money-address.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { startNameRegistry } from '../../../sandbox/names/index.ts';
import { BITCOIN, MPESA, SEPA, SPEI, US_BANK } from '../../../sandbox/pfi/payment-methods.ts';
import { serveFiles } from '../../support/credentials.ts';

const resolver = createResolver({ relays: [] });
const urnsOf = async (name) => (await lookUpName(name, resolver)).addresses.map(({ urn }) => urn);
let registry, registryServer, server;

beforeAll(async () => {
  registry = await startNameRegistry({
    listen: async (_name, handler) => (registryServer = await listenOnLoopback(handler)),
  });
  server = await serveFiles();
});
afterAll(() => Promise.all([registryServer.stop(), server.stop()]));

it.each([
  'amina@example.org',
  '@amina/example.org',
  ' amina @ EXAMPLE.org\n',
  'ａｍｉｎａ＠example.org',
  '\u200bamina@example.org',
])('reads the name %j', (typed) =>
  expect(parseName(typed)).toEqual({ handle: 'amina', domain: 'example.org' }),
);

it.each([
  '',
  'amina',
  '@example.org',
  '..@example.org',
  'a@b@example.org',
  'amina@example.org/x',
  'a b@example.org',
])('refuses the name %j', (typed) => expect(() => parseName(typed)).toThrow('Write the name like'));

it('shows a look-alike domain in punycode', () => {
  expect(parseName('amina@ex\u0430mple.org').domain).toBe('xn--exmple-4nf.org');
});

it('finds the addresses of a name, in any case', async () => {
  const urns = ['urn:mxn:spei:032180000118359719', 'urn:eur:iban:DE89370400440532013000'];
  expect(await urnsOf(`diego@${registry.domain}`)).toEqual(urns);
  expect(await urnsOf(`@Diego/${registry.domain}`)).toEqual(urns);
  await expect(urnsOf(`nobody@${registry.domain}`)).rejects.toThrow('knows nobody named nobody');
});

it('reads a bare reply, and never a remembered address', async () => {
  const publish = (path, id, type, serviceEndpoint) =>
    server.files.set(`${path}/did.json`, { id, service: [{ id: '#one', type, serviceEndpoint }] });
  publish('/.well-known', server.did, 'LinkedDomains', server.url);
  await expect(urnsOf(`kim@${server.host}`)).rejects.toThrow('does not keep names');
  publish('/.well-known', server.did, 'DAPRegistry', server.url);
  server.files.set('/daps/kim', { did: `${server.did}:kim` });
  for (const urn of ['urn:usdc:eth:0x1111', 'urn:usdc:eth:0x2222']) {
    publish('/kim', `${server.did}:kim`, 'MoneyAddress', [urn, 'not an address']);
    expect(await urnsOf(`kim@${server.host}`)).toEqual([urn]);
  }
});

const onChain = (kind) => ({ kind, requiredPaymentDetails: { properties: { address: { type: 'string' } } } });

it.each([
  ['urn:kes:momo:mpesa:254712345678', MPESA, { phoneNumber: '254712345678' }],
  ['urn:kes:momo:airtel:254712345678', MPESA, undefined],
  ['urn:kes:momo:mpesa:123', MPESA, undefined],
  ['urn:eur:iban:DE89370400440532013000', SEPA, { iban: 'DE89370400440532013000' }],
  ['urn:mxn:spei:032180000118359719', SPEI, { clabe: '032180000118359719' }],
  ['urn:btc:lnaddr:amina-with-a-long-name@example.org', BITCOIN, undefined],
  ['urn:usd:eth:123456789', US_BANK, undefined],
  ['urn:usdc:eth:0x1111', onChain('USDC_ETHEREUM'), { address: '0x1111' }],
  ['urn:usdc:eth:0x1111', onChain('USDC_SOLANA'), undefined],
  ['urn:usdc:eth:0x1111', onChain('USDC_WALLET'), undefined],
])('fills in %s only for a method on its network (%#)', (urn, method, values) => {
  expect(prefillPayout(parseMoneyAddress(urn), method)).toEqual(values);
});
