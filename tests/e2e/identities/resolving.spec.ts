import { expect } from '@playwright/test';
import { DidDht, DidKey } from '@web5/dids';
import { launch } from 'bearer-wallet/testing';
import { HOUR } from '../../../lib/base/time.ts';
import { REPUBLISH_ALARM } from '../../../lib/features/identities/publisher.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { lockWallet, unlockWallet } from '../../../sdk/testing/onboarding.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { addService, button, card, expectPublished, field, peerDocument, rows } from './support.ts';

const files = {};
let relay;
let stalled;
let website;
let wallet;
let page;
test.beforeAll(async () => {
  [relay, stalled, website] = await Promise.all([
    startDidRelay(),
    listenOnLoopback(() => {}),
    serveSite(files),
  ]);
  wallet = await launch({ sandbox: { didRelayUrl: relay.url, pfis: [] }, server: false });
  page = await wallet.dashboard();
});
test.afterAll(async () => {
  await wallet?.close();
  await Promise.all([relay, stalled, website].map((server) => server?.stop()));
});

const shownJson = async (title) => JSON.parse(await card(page, title).locator('pre').textContent());

async function lookUp(text) {
  await goTo(page, '/inspector');
  await field(page, 'DID or DID URL').fill(text);
  await button(page, 'Look up').click();
}

async function setRelays(...servers) {
  await goTo(page, '/settings');
  await field(page, 'Relays').fill(servers.map(({ url }) => url).join('\n'));
  await button(page, 'Save relays').click();
  await expect(page.getByText('Relays saved')).toBeVisible();
}

test('the inspector shows a document, its metadata and what a DID URL points at', async () => {
  await goTo(page, '/inspector');
  await expect(page.getByText('Nothing looked up yet')).toBeVisible();
  await expectAccessible(page);
  await lookUp(` “${wallet.did.toUpperCase()}” `);
  await expect(page.getByText('The checks found nothing amiss.')).toBeVisible();
  expect((await shownJson('Document')).authentication).toEqual([`${wallet.did}#0`, `${wallet.did}#sig`]);
  expect((await shownJson('Metadata')).didDocumentMetadata.versionId).toMatch(/^\d{10}$/);
  await lookUp('#enc');
  expect(await shownJson('What the URL points at')).toMatchObject({ id: `${wallet.did}#enc` });
  await expectAccessible(page);

  for (const [text, code] of [
    ['#nothing', 'notFound'],
    ['hello', 'invalidDid'],
    ['did:ion:EiAbc', 'methodNotSupported'],
  ]) {
    await lookUp(text);
    await expect(page.getByRole('alert')).toContainText(`(${code})`);
  }
  await expectAccessible(page);
});

test('findings follow the levels in Settings, and a document is cached until asked for again', async () => {
  const did = `did:web:127.0.0.1%3A${website.port}`;
  const { uri, document } = await DidKey.create({ options: { enableEncryptionKeyDerivation: true } });
  const [signing, derived] = document.verificationMethod;
  const service = [{ id: '#files', type: 'Files', serviceEndpoint: 'https://files.test/ada' }];
  const verificationMethod = [signing, derived, derived].map((key, at) => ({ ...key, id: `#key${at}` }));
  files['/.well-known/did.json'] = JSON.stringify({ id: did, verificationMethod, service });
  await lookUp(uri);
  await expect(card(page, 'Document')).toContainText(uri);
  await lookUp(`${did}?service=files&relativeRef=%2Fcv.pdf`);
  expect(await shownJson('What the URL points at')).toEqual(['https://files.test/ada/cv.pdf']);
  await expect(rows(page, 'Findings')).toHaveText([
    /notAllowedLocalDerivedKey.*Warning/,
    /notAllowedLocalDuplicateKey.*Warning/,
    /notAllowedGlobalDuplicateKey.*Warning/,
  ]);

  await goTo(page, '/settings');
  await page.getByText('Checks and cache').click();
  await field(page, 'An encryption key derived from a signing key').selectOption('Error');
  await field(page, 'A key that another known DID has too').selectOption('Ignore');
  await field(page, 'Allowed methods').fill('dht, DID:Key, ion');
  await button(page, 'Save checks').click();
  await expect(page.getByText('Checks saved')).toBeVisible();
  await expectAccessible(page);

  files['/.well-known/did.json'] = JSON.stringify({ id: did, controller: 'ada' });
  await lookUp(did);
  await expect(rows(page, 'Findings')).toHaveText([
    /notAllowedMethod.*Warning/,
    /notAllowedLocalDerivedKey.*Error/,
    /notAllowedLocalDuplicateKey.*Warning/,
  ]);
  await expectAccessible(page);
  await button(page, 'Ask the network again').click();
  await expect(rows(page, 'Findings')).toContainText(['invalidDidDocument', 'notAllowedMethod']);
});

test('key types and verification method types outside the allowed ones are found', async () => {
  await goTo(page, '/settings');
  await page.getByText('Checks and cache').click();
  await field(page, 'Allowed key types').fill('secp256k1');
  await field(page, 'Allowed verification method types').fill('Multikey');
  await button(page, 'Save checks').click();
  await expect(page.getByText('Checks saved')).toBeVisible();
  await lookUp((await DidKey.create()).uri);
  for (const code of ['notAllowedKeyType', 'notAllowedVerificationMethodType'])
    await expect(rows(page, 'Findings').filter({ hasText: code })).toHaveCount(1);
});

test('other methods go to the Universal Resolver that the user sets', async () => {
  const reply = { didDocument: { id: 'did:ion:EiAbc' }, didDocumentMetadata: { deactivated: true } };
  files['/1.0/identifiers/did:ion:EiAbc'] = JSON.stringify(reply);
  await goTo(page, '/settings');
  await field(page, 'Universal Resolver').fill(website.url);
  await button(page, 'Save resolver').click();
  await expect(page.getByText('Resolver saved')).toBeVisible();
  await lookUp('did:ion:EiAbc');
  await expect(page.getByRole('alert')).toContainText('This DID has been deactivated');
});

test('of several relays, the one with the highest sequence number wins', async () => {
  const behind = await startDidRelay();
  const did = await DidDht.create({ options: { gatewayUri: behind.url } });
  // `@web5/dids` numbers a document by the clock's seconds, rounded up.
  await expect.poll(() => Date.now() / 1000).toBeGreaterThan(Number(did.metadata.versionId));
  did.document.service = [
    { id: `${did.uri}#new`, type: 'LinkedDomains', serviceEndpoint: ['https://new.test'] },
  ];
  await DidDht.publish({ did, gatewayUri: relay.url });
  await setRelays(behind, relay);
  await lookUp(`${did.uri}#new`);
  await expect(card(page, 'What the URL points at')).toContainText('https://new.test');
  await setRelays(relay);
  await behind.stop();
});

test('edits go on past a stalled relay, and the alarm renews the document while locked', async () => {
  const publishedServices = async () => (await peerDocument(relay.url, wallet.did))?.service?.length;
  await setRelays(stalled);
  await lockWallet(page);
  await unlockWallet(page, wallet.password);
  await goTo(page, `/identities/${wallet.did}`);
  await addService(page, 'home', 'https://home.test');
  await expect(rows(page, 'Services')).toHaveCount(2);
  await lookUp(`${wallet.did}?service=home`);
  expect(await shownJson('What the URL points at')).toEqual(['https://home.test/']);
  expect(await publishedServices()).toBeUndefined();

  await setRelays(stalled, relay);
  await goTo(page, `/identities/${wallet.did}`);
  await expectPublished(page);
  expect(await publishedServices()).toBe(1);

  await lockWallet(page);
  relay.forgetAll();
  const [worker] = wallet.context.serviceWorkers();
  const alarm = await worker.evaluate((name) => chrome.alarms.get(name), REPUBLISH_ALARM);
  expect(alarm.periodInMinutes).toBe(5);
  await worker.evaluate(
    ([name, lead]) => {
      const { now } = Date;
      Date.now = () => now() + lead;
      return chrome.alarms.create(name, { when: now() });
    },
    [REPUBLISH_ALARM, HOUR],
  );
  await expect.poll(publishedServices).toBe(1);
});
