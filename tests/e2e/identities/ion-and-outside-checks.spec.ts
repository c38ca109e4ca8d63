import { expect } from '@playwright/test';
import { launch, startSandbox } from 'bearer-wallet/testing';
import { exportJWK } from 'jose';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { startDnsServer, tlsaRecord, uriRecord } from '../../support/dns-server.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { certificate } from '../../support/sd-jwt.ts';
import { connect, NOTE } from '../recovery/filled-wallet.ts';
import { button, field, rows } from './support.ts';

const running = [];
const kept = (item) => running.unshift(item) && item;
test.afterEach(async () => {
  for (const item of running.splice(0)) await (item.close ?? item.stop)();
});

async function lookUp(page, did) {
  await goTo(page, '/inspector');
  await field(page, 'DID or DID URL').fill(did);
  await button(page, 'Look up').click();
}

test("a site's did:ion is backed up on our server, and comes back with its records from the phrase", async () => {
  const sandbox = kept(await startSandbox({ server: 'bearer' }));
  const wallet = kept(await launch({ sandbox, providers: false }));
  const site = await connect(wallet, wallet.password);
  await site.evaluate(() => document.body.append(document.createElement('button')));
  await site.getByRole('button').click();
  const [{ did }] = await Promise.all([site.evaluate(() => web5.did.create('ion')), wallet.approve()]);
  expect(did).toMatch(/^did:ion:Ei[\w-]{44}:ey/);
  const write = async (request) => (await web5.dwn.records.create(request)).status.code;
  expect(
    await site.evaluate(write, { author: did, data: 'By an old name', message: NOTE, encrypt: true }),
  ).toBe(202);
  await wallet.synced();

  const restored = kept(await launch({ sandbox, phrase: wallet.phrase, providers: false }));
  const page = await restored.dashboard('/identities');
  await rows(page, 'Identities').nth(1).click();
  await button(page, 'Use this identity').click();
  await expectAccessible(page);
  await goTo(page, '/records');
  await expect(page.getByText('By an old name')).toBeVisible();
  await lookUp(page, did);
  await button(page, 'Ask the network again').click();
  await expect(page.getByText('This is the first version of the document')).toBeVisible();
  await expectAccessible(page);
});

test('the certificate and DNS checks are off until the user sets them, and then pass only what is vouched for', async () => {
  const files = {};
  const [dns, website] = [kept(await startDnsServer()), kept(await serveSite(files))];
  const page = await kept(await launch({ server: false, providers: false })).dashboard();
  const root = await certificate('Root', { ca: true });
  const leaf = await certificate('Issuer', { parent: root });
  const did = `did:web:localhost%3A${website.port}`;
  const key = await exportJWK(leaf.keys.publicKey);
  function publish(publicKeyJwk) {
    const method = { id: `${did}#a`, type: 'JsonWebKey', controller: did, publicKeyJwk };
    files['/.well-known/did.json'] = JSON.stringify({
      id: did,
      verificationMethod: [method],
      assertionMethod: [method.id],
    });
  }
  publish(key);
  await lookUp(page, did);
  await expect(page.getByText('The checks found nothing amiss.')).toBeVisible();

  await goTo(page, '/settings');
  await page.getByText('Checks and cache').click();
  await field(page, 'A key with no certificate from a trusted authority').selectOption('Error');
  await field(page, 'A DID or key that its domain’s DNS does not confirm').selectOption('Warn');
  await button(page, 'Save checks').click();
  await expect(page.getByRole('alert')).toHaveText('The DNS check needs a DNS-over-HTTPS server.');
  await field(page, 'DNS-over-HTTPS server').fill(`${dns.url}/dns-query`);
  await field(page, 'Authorities that may certify a DID’s keys').fill(root.pem);
  await button(page, 'Save checks').click();
  await page.getByText('Checks saved').waitFor();
  await lookUp(page, did);
  await expect(rows(page, 'Findings')).toHaveText([
    /no certificate.*Error/,
    /_did\.localhost does not name this DID.*Warning/,
  ]);
  await expectAccessible(page);

  publish({ ...key, x5c: [leaf.der] });
  dns.zone.records['_did.localhost'] = [uriRecord(did), tlsaRecord(key)];
  await button(page, 'Ask the network again').click();
  await expect(page.getByText('The checks found nothing amiss.')).toBeVisible();
});
