import { expect } from '@playwright/test';
import { DidDht, DidJwk, DidKey } from '@web5/dids';
import { launch } from 'bearer-wallet/testing';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import {
  addService,
  button,
  card,
  createIdentity,
  expectPublished,
  field,
  peerDocument,
  rows,
  saveWith,
  shownDid,
} from './support.ts';

let wallet;
let page;
test.beforeAll(async () => {
  wallet = await launch({ providers: false });
  page = await wallet.dashboard();
});
test.afterEach(() => page.reload());
test.afterAll(() => wallet?.close());

const dialog = () => page.getByRole('dialog');
const published = (did) => peerDocument(wallet.sandbox.didRelayUrl, did);
const publishedLinks = async (did) =>
  (await published(did))?.service
    .filter(({ type }) => type === 'LinkedDomains')
    .flatMap(({ serviceEndpoint }) => serviceEndpoint);

async function exportShown() {
  await button(page, 'Export with keys').click();
  await field(dialog(), 'Password').fill(wallet.password);
  return saveWith(page, 'Save the file');
}

async function removeShown() {
  await button(page, 'Remove identity').click();
  await dialog().getByRole('radio', { name: 'From all devices' }).check();
  await dialog().getByRole('checkbox').check();
  await field(dialog(), 'Password').fill(wallet.password);
  await button(page, 'Remove from all devices').click();
  await page.getByRole('heading', { name: 'Identities', level: 1 }).waitFor();
}

async function chooseFile(content) {
  await goTo(page, '/identities/import');
  const file = { name: 'identity.json', mimeType: 'application/json', buffer: Buffer.from(content) };
  await field(page, 'Identity file').setInputFiles(file);
}

async function finishImport(name) {
  await field(page, 'Name').fill(name);
  await button(page, 'Import identity').click();
  return shownDid(page, name);
}

test('@web5/dids resolves each kind and signs with its export, and the server takes each', async () => {
  const data = new TextEncoder().encode('Hello');
  for (const [method, curve, Peer] of [
    ['dht', 'secp256k1', DidDht],
    ['jwk', 'P-256', DidJwk],
    ['key', 'Ed25519', DidKey],
  ]) {
    const did = await createIdentity(page, `Work ${method}`, { method, curve });
    expect(did).toMatch(`did:${method}:`);
    if (method === 'dht') await expectPublished(page);
    const { id } = (await published(did)).verificationMethod.find((key) => key.publicKeyJwk.crv === curve);

    const { name, text } = await exportShown();
    expect(name).toBe(`Work-${method}-identity.json`);
    const signer = await (await Peer.import({ portableDid: JSON.parse(text) })).getSigner({ methodId: id });
    expect(await signer.verify({ data, signature: await signer.sign({ data }) })).toBe(true);
  }
  await wallet.synced();

  await goTo(page, '/identities');
  await expect(rows(page, 'Identities')).toContainText(['In use', 'did:dht', 'did:jwk', 'did:key']);
  await expectAccessible(page);
  await page.getByRole('link', { name: 'New identity' }).click();
  await page.getByText('More options').click();
  await field(page, 'Key type').selectOption('P-256');
  await expect(page.getByText('cannot read a did:dht or did:key that holds a P-256 key')).toBeVisible();
  await button(page, 'Create identity').click();
  await expect(page.getByRole('alert')).toHaveText('Give the identity a name.');
  await expectAccessible(page);
});

test('an identity gets a name and a picture, and is switched to in the popup', async () => {
  const name = `<b>Société</b> ${'W'.repeat(65)}`;
  await createIdentity(page, 'Plain', { method: 'key' });
  await button(page, 'Name and picture').click();
  await field(dialog(), 'Name').fill(name);
  const file = { name: 'me.png', mimeType: 'image/png' };
  await field(dialog(), 'Picture').setInputFiles({ ...file, buffer: Buffer.from('Not a picture') });
  await expect(dialog().getByRole('alert')).toContainText('not a PNG, JPEG, GIF or WebP');
  await field(dialog(), 'Picture').setInputFiles({ ...file, buffer: await page.screenshot() });
  await expect(button(page, 'Remove picture')).toBeVisible();
  await expectAccessible(page);
  await button(dialog(), 'Save').click();
  const did = await shownDid(page, name);
  await expect(page.getByRole('main').locator('img')).toHaveJSProperty('naturalWidth', 112);
  await expectAccessible(page);

  const popup = await wallet.context.newPage();
  await popup.goto(`${wallet.extensionUrl}/popup.html`);
  await popup.getByRole('button', { name: 'Switch identity' }).click();
  await expect(button(popup, name)).toBeVisible();
  await expectAccessible(popup);
  await button(popup, name).click();
  await expect(page.getByRole('main').getByText('In use')).toBeVisible();
  await popup.close();
  await goTo(page, '/');
  await expect(page.getByTitle('your DID', { exact: true })).toHaveText(did);
});

test('services and keys of a did:dht are edited and published, within 996 bytes', async () => {
  const did = await createIdentity(page, 'Shop');
  await addService(page, 'shop', 'https://shop.test');
  await button(page, 'Edit shop').click();
  await field(dialog(), 'Addresses').fill(' https://shop.test/new,\nhttps://mirror.test ');
  await button(dialog(), 'Save').click();
  await expect.poll(() => publishedLinks(did)).toEqual(['https://shop.test/new', 'https://mirror.test']);

  await button(page, 'Add key').click();
  await field(dialog(), 'Key type').selectOption('P-256');
  await expect(button(dialog(), 'Add key')).toBeDisabled();
  await expectAccessible(page);
  await field(dialog(), 'Key type').selectOption('secp256k1');
  await button(dialog(), 'Add key').click();
  await expect.poll(async () => (await published(did)).assertionMethod.length).toBe(3);

  await addService(page, 'long', `https://long.test/${'x'.repeat(400)}`);
  await expect(dialog().getByRole('alert')).toContainText(/would take 1,\d{3} bytes/);
  await expectAccessible(page);
  await button(dialog(), 'Cancel').click();
  await expect(rows(page, 'Services')).toHaveCount(2);
  await page.getByText('Details', { exact: true }).click();
  await expectAccessible(page);

  await page.getByRole('button', { name: 'Remove secp256k1 key' }).click();
  await button(dialog(), 'Remove key').click();
  await button(page, 'Remove shop').click();
  await button(dialog(), 'Remove service').click();
  await expect.poll(() => publishedLinks(did)).toEqual([]);
  expect((await published(did)).verificationMethod).toHaveLength(3);
});

test('an export needs the password, and importing it later shows what has changed', async () => {
  const did = await createIdentity(page, 'Club');
  await addService(page, 'old', 'https://old.test');
  await button(page, 'Export with keys').click();
  await expect(dialog()).toContainText('The file is not encrypted');
  await field(dialog(), 'Password').fill('not the password');
  await button(page, 'Save the file').click();
  await expect(dialog().getByRole('alert')).toContainText(/password/i);
  await expectAccessible(page);
  await field(dialog(), 'Password').fill(wallet.password);
  const { text } = await saveWith(page, 'Save the file');
  await addService(page, 'new', 'https://new.test');
  await expect.poll(() => publishedLinks(did)).toEqual(['https://old.test', 'https://new.test']);

  for (const [choice, links] of [
    ['Keep the published one', ['https://old.test', 'https://new.test']],
    ["Use the file's", ['https://old.test']],
  ]) {
    await removeShown();
    await chooseFile(Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'));
    const differences = page.getByRole('table', { name: 'Differences' }).locator('tbody tr');
    await expect(differences).toHaveText([/Service #new.*Not there.*https:\/\/new\.test/s]);
    await page.getByRole('radio', { name: choice }).check();
    await expectAccessible(page);
    expect(await finishImport('Club again')).toBe(did);
    await expect(rows(page, 'Services')).toContainText(['Backup servers', ...links]);
    await expectPublished(page);
    expect(await publishedLinks(did)).toEqual(links);
  }
  await wallet.synced();
});

test("@web5/dids' identities are imported, and a wrong file is refused with its cause", async () => {
  const theirs = await DidDht.create({ options: { gatewayUri: wallet.sandbox.didRelayUrl } });
  const portableDid = await theirs.export();
  const strangersKeys = (await (await DidJwk.create()).export()).privateKeys;
  for (const [content, cause] of [
    ['', 'This file is empty'],
    [JSON.stringify(portableDid).slice(0, -9), 'cut short'],
    [' '.repeat(5_000_000), 'the limit is 200 kB'],
    [JSON.stringify(theirs.document), 'a public DID document'],
    [JSON.stringify({ ...portableDid, privateKeys: strangersKeys }), 'matches no key in the DID document'],
  ]) {
    await chooseFile(content);
    await expect(page.getByRole('alert')).toContainText(cause);
  }
  await expectAccessible(page);

  await chooseFile(JSON.stringify({ portableDid, metadata: { name: 'Social' } }));
  await expect(page.getByText('Its keys match what is published')).toBeVisible();
  await expect(field(page, 'Name')).toHaveValue('Social');
  expect(await finishImport('Social')).toBe(theirs.uri);
  await addService(page, 'home', 'https://home.test');
  await expect.poll(async () => (await published(theirs.uri)).service?.length).toBe(1);

  const single = await DidKey.create({ options: { algorithm: 'secp256k1' } });
  await goTo(page, '/identities/import');
  await page.getByText('Paste it instead').click();
  await field(page, "The file's text").fill(JSON.stringify(JSON.stringify(await single.export())));
  await button(page, 'Read it').click();
  expect(await finishImport('Pasted')).toBe(single.uri);
  await wallet.synced();
});

test('a did:web gives its did.json, and is published once the website serves it', async () => {
  const files = {};
  const website = await serveSite(files);
  const did = await createIdentity(page, 'Blog', { method: 'web', website: `${website.url}/people/ada/` });
  expect(did).toBe(`did:web:127.0.0.1%3A${website.port}:people:ada`);
  const publishing = card(page, 'Publishing');
  await expect(publishing.getByTitle('address', { exact: true })).toHaveText(
    `${website.url}/people/ada/did.json`,
  );
  await expect(publishing).toContainText('status 404');
  await expectAccessible(page);

  async function hostAndCheck() {
    files['/people/ada/did.json'] = (await saveWith(page, 'Download did.json')).text;
    await button(page, 'Check my website').click();
    await expectPublished(page);
  }
  await hostAndCheck();
  await addService(page, 'blog', 'https://blog.test');
  await expect(publishing).toContainText('differs in: Service #blog');
  await hostAndCheck();
  expect(await publishedLinks(did)).toEqual(['https://blog.test']);
  await website.stop();
});
