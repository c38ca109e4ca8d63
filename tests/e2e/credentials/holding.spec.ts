// The Credentials screen, and the two prompts that a site can raise.
import { readFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { Jwt, PresentationExchange, VerifiablePresentation } from '@web5/credentials';
import { launch } from 'bearer-wallet/testing';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import {
  aimVerifierAt,
  askingFor,
  listedAt,
  peerIssuer,
  serveFiles,
  tampered,
  webIssuer,
} from '../../support/credentials.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { certificate, sdJwtIssuer } from '../../support/sd-jwt.ts';
import { sharedWallet } from '../prompts/support.ts';

test.describe.configure({ mode: 'serial' });
const world = sharedWallet();

let server, issuer, statusUrl;
let listed = 0;

const issue = (type, data) => issuer.issue(world.wallet.did, type, data, listedAt(statusUrl, listed++));
const revoke = async (...jwts) => server.files.set('/status', await issuer.statusList(statusUrl, jwts));
const cardOf = (page, name) => page.locator('section').filter({ has: page.getByRole('heading', { name }) });
const pasteField = (page) => page.getByLabel('Paste the credential');
const openDialog = (page) => page.getByRole('button', { name: 'Add credential' }).click();

async function paste(page, text) {
  await pasteField(page).fill(text);
  await page.getByRole('button', { name: 'Add', exact: true }).click();
}

async function hold(...jwts) {
  const page = await world.wallet.dashboard('/credentials');
  for (const jwt of jwts) {
    await openDialog(page);
    await paste(page, jwt);
    await page.getByRole('button', { name: 'Done' }).click();
  }
  return page;
}

const store = ({ page }, jwt) => page.evaluate((given) => ask(web5.vc.store(given)), jwt);
const present = ({ page }, presentationDefinition) =>
  page.evaluate((given) => ask(web5.vc.present(given)), { presentationDefinition, challenge: 'n-0S6' });

test.beforeAll(async () => {
  server = await serveFiles();
  issuer = await webIssuer(server);
  statusUrl = `${server.url}/status`;
  await revoke();
  aimVerifierAt(world.wallet.sandbox.didRelayUrl);
});
test.afterAll(() => server?.stop());

test('a faulty credential is refused with its cause, and nothing is kept', async () => {
  const page = await world.wallet.dashboard('/credentials');
  await expect(page.getByText('No credentials yet')).toBeVisible();
  await expectAccessible(page);
  const [good, revoked] = [await issue('Passport'), await issue('Passport')];
  await revoke(revoked);
  const faults = {
    'cut short': good.slice(0, 300),
    'signature is not valid': tampered(good),
    'not signed with a key of its issuer': await (await peerIssuer()).reissue(good, () => {}),
    'about someone else': await issuer.issue('did:example:other'),
    'expired on': await issuer.reissue(good, (claims) => Object.assign(claims, { exp: 1_600_000_000 })),
    'not valid until': await issuer.reissue(good, (claims) => Object.assign(claims, { nbf: 9e9 })),
    'has revoked': revoked,
  };
  await openDialog(page);
  for (const [cause, text] of Object.entries(faults)) {
    await paste(page, text);
    await expect(page.getByRole('alert')).toContainText(cause);
    await expect(pasteField(page)).toHaveValue(text);
  }
  await expectAccessible(page);
  await page.reload();
  await expect(page.getByText('No credentials yet')).toBeVisible();
});

test('a credential is pasted, saved, deleted, and opened from its file in any encoding', async () => {
  const markup = `<img src=x> ${'Wanjiku'.repeat(20)}`;
  const jwt = await issue('DrivingLicence', { givenName: 'Zoë', familyName: markup, classes: ['A', 'B'] });
  const page = await hold(` “${jwt.replace(/.{72}/g, '$&\n')}”\n`);
  const card = cardOf(page, 'Driving licence');
  await expect(card).toContainText(`Issued by ${server.host}`);
  await expect(card.getByText('Valid', { exact: true })).toBeVisible();
  await expect(card.locator('dl').first().getByRole('definition')).toHaveText(['Zoë', markup, 'A, B']);
  await card.getByText('Details').click();
  await expectAccessible(page);

  const download = page.waitForEvent('download');
  await card.getByRole('button', { name: 'Save as file' }).click();
  const saved = await readFile(await (await download).path());
  expect(saved.toString()).toBe(jwt);
  await card.getByRole('button', { name: 'Delete' }).click();
  await page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
  await expect(page.getByText('No credentials yet')).toBeVisible();

  const utf16 = Buffer.from(`\ufeff${JSON.stringify({ credential: jwt })}\r\n`, 'utf16le');
  for (const [buffer, outcome] of [
    [utf16, 'Added to your identity'],
    [saved, 'already held'],
  ]) {
    await openDialog(page);
    await page
      .getByLabel('Or choose a file')
      .setInputFiles({ name: 'c.txt', mimeType: 'text/plain', buffer });
    await expect(page.getByRole('dialog')).toContainText(outcome);
    await page.getByRole('button', { name: 'Done' }).click();
  }
  await expect(card).toHaveCount(1);
});

test('a card follows the status list, and stays revoked while the list is down', async () => {
  const jwt = await issue('LibraryCard');
  server.files.delete('/status');
  const page = await hold(jwt);
  const card = cardOf(page, 'Library card');
  await expect(card).toContainText('Its status could not be checked');
  await revoke(jwt);
  await card.getByRole('button', { name: 'Check again' }).click();
  await expect(card.getByText('Revoked', { exact: true })).toBeVisible();

  server.files.delete('/status');
  await page.reload();
  await expect(cardOf(page, 'Driving licence')).toContainText('Not checked');
  await expect(card.getByText('Revoked', { exact: true })).toBeVisible();
  await expectAccessible(page);
  await revoke(jwt);
});

test('vc.store keeps only what the user approves, also across a stopped worker', async () => {
  const site = await world.connectedSite({ displayName: 'Club' });
  const [unwanted, wanted] = [await issue('Newsletter'), await issue('ClubMembership')];
  await store(site, tampered(wanted));
  await store(site, unwanted);
  await world.wallet.reject();
  expect(await site.outcomes()).toEqual([{ code: 'invalidRequest' }, { code: 'rejected' }]);

  await store(site, wanted);
  const prompt = await nextPrompt(world.wallet.context);
  await expect(prompt.getByText('Club membership')).toBeVisible();
  await expectAccessible(prompt);
  await world.wallet.killWorker();
  expect((await world.wallet.approve()).origin).toBe(site.origin);
  expect(await site.outcomes()).toEqual([{ value: { id: expect.any(String) } }]);

  const page = await world.wallet.dashboard('/credentials');
  await expect(cardOf(page, 'Club membership')).toHaveCount(1);
  await expect(cardOf(page, 'Newsletter')).toHaveCount(0);
});

test('vc.present gives just the picked credentials, and @web5/credentials verifies them', async () => {
  const [kenyan, german] = [
    await issue('Passport', { country: 'KE' }),
    await issue('Passport', { country: 'DE' }),
  ];
  await (await hold(kenyan, german)).close();
  const site = await world.connectedSite({ displayName: 'Travel' });
  const presentationDefinition = { ...askingFor('Passport'), purpose: 'To book your flight' };
  await present(site, presentationDefinition);

  const prompt = await nextPrompt(world.wallet.context);
  const choice = (country) =>
    prompt.getByRole('listitem').filter({ has: prompt.getByText(country, { exact: true }) });
  await expect(prompt.getByRole('checkbox')).toHaveCount(2);
  await expect(prompt.getByText(`${site.origin} will get 1 credential`)).toBeVisible();
  await expectAccessible(prompt);
  await choice('DE').getByRole('checkbox').uncheck();
  await expect(prompt.getByText('Tick more to meet the request')).toBeVisible();
  await choice('KE').getByRole('checkbox').check();
  await world.wallet.approve();

  const [{ value: vpJwt }] = await site.outcomes();
  const { issuer: holder, vp } = await VerifiablePresentation.verify({ vpJwt });
  expect([holder, vp.verifiableCredential]).toEqual([world.wallet.did, [kenyan]]);
  expect(Jwt.parse({ jwt: vpJwt }).decoded.payload).toMatchObject({ aud: site.origin, nonce: 'n-0S6' });
  const verdict = PresentationExchange.evaluatePresentation({ presentationDefinition, presentation: vp });
  expect(verdict).toMatchObject({ areRequiredCredentialsPresent: 'info', errors: [] });
});

test('vc.present shares nothing that was revoked meanwhile, and the site is not told why', async () => {
  const jwt = await issue('Diploma');
  await (await hold(jwt)).close();
  const site = await world.connectedSite();
  await present(site, askingFor('Diploma'));
  const prompt = await nextPrompt(world.wallet.context);
  await expect(prompt.getByRole('checkbox')).toBeChecked();
  await revoke(jwt);
  await expect(world.wallet.approve()).rejects.toThrow('Nothing was shared. The issuer has revoked');
  await expect(prompt.getByText('It asks for what you do not have')).toBeVisible();
  await expectAccessible(prompt);
  await world.wallet.reject();
  expect(await site.outcomes()).toEqual([{ code: 'rejected' }]);
});

test('newer formats get cards that say how far their issuers are verified', async () => {
  const root = await certificate('Example Root', { ca: true });
  const leaf = await certificate('Leaf', { parent: root, url: `${server.url}/tenant` });
  const page = await hold(
    await (await sdJwtIssuer(server, [leaf])).issue(),
    await (await sdJwtIssuer(server)).issue({ vct: 'GymPass' }),
    await issuer.sign(
      {
        '@context': ['https://www.w3.org/ns/credentials/v2'],
        type: ['VerifiableCredential', 'Degree'],
        issuer: issuer.did,
        credentialSubject: { id: world.wallet.did, field: 'Physics' },
      },
      { typ: 'vc+jwt' },
    ),
  );
  await expect(cardOf(page, 'Degree')).toContainText('Physics');
  await expect(cardOf(page, 'Gym pass')).toContainText("the issuer's website lists");
  await expect(cardOf(page, 'Staff badge')).toContainText('anyone could have made it');
  const settings = await world.wallet.dashboard('/settings');
  await settings.getByLabel('Or choose a certificate').setInputFiles({
    name: 'root.cer',
    mimeType: 'application/pkix-cert',
    buffer: Buffer.from(root.der, 'base64'),
  });
  await expect(cardOf(page, 'Staff badge')).toContainText('It leads to “Example Root”');
  await expectAccessible(settings);
  await expectAccessible(page);
  await settings.getByRole('button', { name: 'Stop trusting Example Root' }).click();
  await expect(cardOf(page, 'Staff badge')).toContainText('Not on your trusted list');
});

test('vc.present shows every claim that will leave, and the card keeps the history', async () => {
  const grades = Object.fromEntries(
    Array.from({ length: 60 }, (_, index) => [`course${index}`, `Mark ${index}`]),
  );
  const page = await hold(await issue('Transcript', grades));
  const site = await world.connectedSite();
  await present(site, askingFor('Transcript'));
  const prompt = await nextPrompt(world.wallet.context);
  await expect(prompt.getByText(/^Mark \d+$/)).toHaveCount(60);
  await world.wallet.approve();
  await expect(cardOf(page, 'Transcript')).toContainText(`Shared with${site.origin}`);
});

test('credentials come back with the recovery phrase', async () => {
  const { sandbox, phrase } = world.wallet;
  await world.wallet.synced();
  const restored = await launch({ sandbox, phrase, providers: false });
  try {
    const page = await restored.dashboard('/credentials');
    await expect(cardOf(page, 'Passport')).toHaveCount(2);
    await expect(cardOf(page, 'Staff badge')).toContainText('Nairobi');
    await expect(cardOf(page, 'Transcript')).toContainText('Shared with');
    await expect(cardOf(page, 'Driving licence')).toContainText('Zoë');
  } finally {
    await restored.close();
  }
});
