import 'fake-indexeddb/auto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { DAY, MINUTE } from '../../../lib/base/time.ts';
import { createCredentials } from '../../../lib/features/credentials/credentials.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { knownCustomerDefinition } from '../../../sandbox/issuer/definition.ts';
import { startIssuer } from '../../../sandbox/issuer/index.ts';
import { askingFor, peerIssuer, serveFiles } from '../../support/credentials.ts';
import { testWallet } from '../apps/permissions/support.ts';
import { PASSWORD } from '../vault/support.ts';

let dataDir, relay, issuer, issuerServer, provider, wallet, offering;

function listServices(idvUrl) {
  const service = Object.entries({ PFI: provider.url, IDV: idvUrl })
    .filter(([, serviceEndpoint]) => serviceEndpoint)
    .map(([type, serviceEndpoint]) => ({ id: `#${type}`, type, serviceEndpoint }));
  provider.files.set('/.well-known/did.json', { id: provider.did, service });
}

const apply = (more) => wallet.page('credential.apply', { ...offering, ...more });
const application = () => wallet.page('credential.application', offering);
const isSatisfied = async () => (await wallet.credentials.match(wallet.did, offering.definition)).satisfied;
const fillIn = ({ formUrl }, outcome = 'pass') =>
  fetch(formUrl, { method: 'POST', body: new URLSearchParams({ country: 'KE', outcome }) });

/** The worker starts anew for its alarm, with nothing in memory. */
async function wakeAfter(time = MINUTE) {
  vi.setSystemTime(Date.now() + time);
  if (!(await wallet.vault.isUnlocked())) await wallet.vault.unlock(PASSWORD);
  createCredentials(wallet);
  await wallet.platform.ring('credential applications');
}

beforeAll(async () => {
  [dataDir, relay, provider] = await Promise.all([
    mkdtemp(join(tmpdir(), 'issuer-')),
    startDidRelay({ port: 0 }),
    serveFiles(),
  ]);
  const listen = async (_name, handler) => (issuerServer = await listenOnLoopback(handler));
  issuer = await startIssuer({ dataDir, didRelayUrl: relay.url, listen });
  offering = { pfiDid: provider.did, definition: knownCustomerDefinition(issuer.did) };
});
beforeEach(async () => {
  Object.assign(issuer.conduct, { reviewing: false, asksFor: undefined });
  listServices(issuer.idvUrl);
  provider.asked.length = 0;
  wallet = await testWallet({ relayUrl: relay.url });
});
afterEach(() => vi.useRealTimers());
afterAll(async () => {
  await Promise.all([relay, provider, issuerServer].map((server) => server.stop()));
  await rm(dataDir, { recursive: true });
});

it('waits for the form and the review across restarts, then leads back to the payment', async () => {
  issuer.conduct.reviewing = true;
  const [started, again] = await Promise.all([apply({ returnTo: '/send?amount=25' }), apply()]);
  expect(again).toEqual(started);
  await wakeAfter();
  expect(await application()).toMatchObject({ stage: 'form' });
  await fillIn(started);
  await wakeAfter();
  await wakeAfter();
  expect(await application()).toMatchObject({ stage: 'review' });
  expect(await isSatisfied()).toBe(false);

  issuer.conduct.reviewing = false;
  await wakeAfter();
  expect(await isSatisfied()).toBe(true);
  await wakeAfter();
  expect(await application()).toMatchObject({ stage: 'received', returnTo: '/send?amount=25' });
  expect(wallet.platform.shown.notices).toMatchObject([{ route: '/send?amount=25' }]);
});

it('shows the issuer’s refusal, and can start over', async () => {
  const first = await apply();
  await fillIn(first, 'fail');
  await wakeAfter();
  await wakeAfter();
  expect(await application()).toMatchObject({
    stage: 'failed',
    problem: 'The issuer refused: The identity check failed.',
  });
  expect((await apply()).formUrl).not.toBe(first.formUrl);
});

it('goes on after the issuer was unreachable', async () => {
  await fillIn(await apply());
  const drop = (request) => request.socket.destroy();
  issuerServer.server.prependListener('request', drop);
  await wakeAfter();
  issuerServer.server.off('request', drop);
  expect(await application()).toMatchObject({
    stage: 'form',
    problem: expect.stringContaining('could not be reached'),
  });
  await wakeAfter();
  await wakeAfter();
  expect(await isSatisfied()).toBe(true);
});

it('gives up after two weeks', async () => {
  await apply();
  await wakeAfter(15 * DAY);
  expect(await application()).toMatchObject({
    stage: 'failed',
    problem: expect.stringContaining('two weeks'),
  });
});

it('collects a credential that was ready while the wallet was closed for weeks', async () => {
  await fillIn(await apply());
  await wakeAfter();
  await wakeAfter(15 * DAY);
  expect(await isSatisfied()).toBe(true);
  expect(await application()).toBeUndefined();
});

it('stops before the issuer gets a credential that it asks for', async () => {
  issuer.conduct.asksFor = askingFor('Passport');
  await wallet.credentials.addText(await (await peerIssuer()).issue(wallet.did, 'Passport'));
  const { id, stage, asked, formUrl } = await apply();
  expect({ stage, asked, formUrl }).toEqual({ stage: 'sharing', asked: askingFor('Passport') });
  const credentialIds = (await wallet.credentials.match(wallet.did, asked)).selected.map((card) => card.id);
  expect(await wallet.page('credential.shareWithIssuer', { id, credentialIds })).toMatchObject({
    stage: 'form',
  });
});

it('is not offered by a provider without an IDV service', async () => {
  listServices(undefined);
  expect(await wallet.page('credential.canApply', offering)).toBe(false);
  await expect(apply()).rejects.toThrow('no identity check');
});

it('does not sign in to another service whose request the provider passes on', async () => {
  listServices(`${provider.url}/idv`);
  provider.files.set('/idv', await (await fetch(issuer.idvUrl)).text());
  await expect(apply()).rejects.toThrow('for another service');
  provider.files.set(
    '/idv',
    `${new URLSearchParams({ client_id: issuer.did, nonce: 'n', response_uri: provider.url })}`,
  );
  await expect(apply()).rejects.toThrow('did not sign it');
});

it('opens no form that is not a web page', async () => {
  listServices(`${provider.url}/idv`);
  const request = { client_id: provider.did, nonce: 'n', response_uri: `${provider.url}/answer` };
  provider.files.set('/idv', `${new URLSearchParams(request)}`);
  provider.files.set('/answer', { url: 'javascript:alert(1)' });
  await expect(apply()).rejects.toThrow('not a web address');
});

it('does not reach loopback for a provider that a public site chose', async () => {
  await expect(apply({ siteOrigin: 'https://shop.test' })).rejects.toThrow('not a public https address');
  expect(provider.asked).toEqual([]);
});
