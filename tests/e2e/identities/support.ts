import { readFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { createPeerResolver } from '../../../sandbox/peer-resolver.ts';
import { goTo } from '../../../sdk/testing/navigation.ts';

export const button = (scope, name) => scope.getByRole('button', { name, exact: true });
export const field = (scope, label) => scope.getByLabel(label, { exact: true });
export const rows = (page, name) => page.getByRole('list', { name, exact: true }).getByRole('listitem');
export const card = (page, name) =>
  page.locator('section', { has: page.getByRole('heading', { name, exact: true, level: 2 }) });

export const expectPublished = (page) =>
  expect(card(page, 'Publishing').getByText('Published', { exact: true })).toBeVisible();

/** The document that `@web5/dids` gets. */
export const peerDocument = async (relayUrl, did) =>
  (await createPeerResolver(relayUrl).resolve(did)).didDocument;

/** Waits for an identity's page, and gives its DID. */
export async function shownDid(page, name) {
  await page.getByRole('heading', { name, exact: true, level: 1 }).waitFor();
  return page.getByTitle('DID', { exact: true }).textContent();
}

export async function createIdentity(page, name, { method = 'dht', curve, website } = {}) {
  await goTo(page, '/identities/new');
  await field(page, 'Name').fill(name);
  await page.getByRole('radio', { name: `(did:${method})` }).check();
  if (website) await field(page, 'Your website').fill(website);
  if (curve) {
    await page.getByText('More options').click();
    await field(page, 'Key type').selectOption(curve);
  }
  await button(page, 'Create identity').click();
  return shownDid(page, name);
}

export async function addService(page, name, address) {
  await button(page, 'Add service').click();
  const dialog = page.getByRole('dialog');
  await field(dialog, 'Name').fill(name);
  await field(dialog, 'Type').fill('LinkedDomains');
  await field(dialog, 'Addresses').fill(address);
  await button(dialog, 'Save').click();
}

/** Clicks the button, and gives the name and text of the file that it saves. */
export async function saveWith(page, label) {
  const [download] = await Promise.all([page.waitForEvent('download'), button(page, label).click()]);
  return { name: download.suggestedFilename(), text: await readFile(await download.path(), 'utf8') };
}
