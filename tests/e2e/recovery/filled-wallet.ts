// A wallet with some of everything in it, and the check that another browser has all of that.
import { readFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { RecordsDelete } from '@tbd54566975/dwn-sdk-js';
import { DidJwk } from '@web5/dids';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { makeDemoPayment } from '../../../sdk/testing/payments.ts';
import { approvePrompt } from '../../../sdk/testing/prompts.ts';
import { expectAccessible } from '../../support/e2e.ts';
import { exportedKeys, sendToServer } from '../records/as-peer.ts';
import { button, heading, openSite } from '../vault/support.ts';

/** The later of two flags counts. This one leaves the browser no address at all, loopback included. */
export const NO_NETWORK = ['--host-resolver-rules=MAP * ~NOTFOUND'];

const PROTOCOL = {
  protocol: 'https://notes.test/protocols/notes',
  published: true,
  types: { note: {} },
  structure: { note: {} },
};
const CONNECTION = { displayName: 'Notes', permissionRequests: [{ protocolDefinition: PROTOCOL }] };
export const NOTE = { protocol: PROTOCOL.protocol, protocolPath: 'note', dataFormat: 'text/plain' };

// Past 30,000 bytes, a record's data is stored apart from its message.
const textOf = ({ text, times = 1 }) => text.repeat(times);
const NOTES = [
  { text: 'Milk and 卵' },
  { text: 'A long note. ', times: 2400 },
  { text: 'For my eyes only', encrypt: true },
];

export async function connect(browser, password, origin) {
  const site = await openSite(browser.context, origin);
  const connecting = site.evaluate((options) => web5.connect(options), CONNECTION);
  await approvePrompt(browser.context, password);
  await connecting;
  return site;
}

async function writeNotes(wallet) {
  const site = await connect(wallet, wallet.password);
  await site.evaluate(
    async ([notes, message]) => {
      const { records } = web5.dwn;
      for (const { data, encrypt } of notes) {
        const { record } = await records.create({ data: 'A draft', message, encrypt });
        await record.update({ data });
      }
      // Several at once, so that their events share a row of the log.
      const made = await Promise.all([1, 2, 3, 4].map(() => records.create({ data: 'Deleted', message })));
      for (const { record } of made) await record.delete();
    },
    [NOTES.map((note) => ({ ...note, data: textOf(note) })), NOTE],
  );
  await site.close();
}

export async function createIdentity(page, name, kind) {
  await goTo(page, '/identities/new');
  await page.getByLabel('Name', { exact: true }).fill(name);
  await page.getByRole('radio', { name: kind }).check();
  await button(page, 'Create identity').click();
  await heading(page, name).waitFor();
}

async function importIdentity(page, name) {
  const portableDid = await (await DidJwk.create()).export();
  const buffer = Buffer.from(JSON.stringify(portableDid));
  await goTo(page, '/identities/import');
  await page
    .getByLabel('Identity file')
    .setInputFiles({ name: 'did.json', mimeType: 'application/json', buffer });
  await page.getByLabel('Name', { exact: true }).fill(name);
  await button(page, 'Import identity').click();
  await heading(page, name).waitFor();
  return portableDid.privateKeys[0];
}

async function listedIdentities(page, count) {
  await goTo(page, '/identities');
  const links = page.getByRole('list', { name: 'Identities' }).getByRole('link');
  // The screen first shows the list that it had before.
  await expect(links).toHaveCount(count);
  return links.evaluateAll((all) => all.map(({ hash }) => hash.split('/').at(-1)));
}

/** By keyboard, since a notice that arrives late can move the button from under the pointer. */
async function downloadOf(page, buttonName) {
  const save = button(page, buttonName);
  await save.waitFor();
  const [download] = await Promise.all([page.waitForEvent('download'), save.press('Enter')]);
  return readFile(await download.path());
}

/** Resolves what `expectContents` needs, as JSON. */
export async function fillWallet(wallet) {
  const { sandbox, did, phrase, password } = wallet;
  await writeNotes(wallet);
  await wallet.synced();
  const page = await wallet.dashboard('/credentials');
  const credential = await sandbox.issuer.issue(did);
  await button(page, 'Add credential').click();
  await page.getByLabel('Paste the credential').fill(credential);
  await button(page, 'Add').click();
  await button(page, 'Done').click();
  await makeDemoPayment(page, { pfi: sandbox.pfis[0], password });

  await createIdentity(page, 'Work', /\(did:dht\)/);
  await createIdentity(page, 'Forum', /\(did:key\)/);
  const importedKey = await importIdentity(page, 'From elsewhere');
  const names = ['Personal', 'Work', 'Forum', 'From elsewhere'];
  const dids = await listedIdentities(page, names.length);
  const identities = names.map((name, index) => ({
    name,
    did: dids[index],
  }));
  await page.close();
  await wallet.synced();
  return {
    phrase,
    password,
    identities,
    importedKey,
    credential,
    notes: NOTES,
    recipient: 'Sandbox Recipient',
  };
}

/** Leaves a conflict, which only the database and a backup file hold. Resolves to the text that lost. */
export async function loseAnEdit(wallet, page) {
  const { did, sandbox } = wallet;
  const lostEdit = 'An edit that lost';
  const site = await openSite(wallet.context);
  const { recordId, editedAt } = await site.evaluate(
    async ([options, message, data]) => {
      await web5.connect({ ...options, silent: true });
      const { record } = await web5.dwn.records.create({ data: 'A draft', message });
      await record.update({ data });
      return { recordId: record.id, editedAt: record.dateModified };
    },
    [CONNECTION, NOTE, lostEdit],
  );
  await site.close();
  await wallet.synced();
  // Dated before the edit reached the server, so it cannot have been made in sight of it.
  const messageTimestamp = new Date(Date.parse(editedAt) + 1).toISOString().replace('Z', '000Z');
  const { signer } = await exportedKeys(wallet, page);
  const { message } = await RecordsDelete.create({ recordId, messageTimestamp, signer });
  expect((await sendToServer(sandbox.dwnUrl, did, message)).status.code).toBe(202);
  await wallet.synced();
  await expectLostEdit(page, lostEdit);
  return lostEdit;
}

async function expectLostEdit(page, text) {
  await goTo(page, '/conflicts');
  await expect(page.getByRole('heading', { name: 'The version that lost' }).locator('+ pre')).toHaveText(
    text,
  );
}

export async function saveBackup(page, password) {
  await goTo(page, '/settings');
  await button(page, 'Save a backup').click();
  await page.getByRole('dialog').getByLabel('Password').fill(password);
  await expectAccessible(page);
  return downloadOf(page, 'Save the file');
}

export const chooseBackup = (page, buffer) =>
  page
    .getByLabel('Backup file')
    .setInputFiles({ name: 'wallet.backup', mimeType: 'application/octet-stream', buffer });

export async function restoreBackup(page, buffer, password) {
  await chooseBackup(page, buffer);
  await page.getByLabel('Password of the backup').fill(password);
  await button(page, 'Restore').click();
}

async function expectIdentities(page, { identities, importedKey, password }) {
  await goTo(page, '/identities');
  const rows = page.getByRole('list', { name: 'Identities' }).getByRole('listitem');
  await expect(rows).toContainText(identities.map(({ name }) => name));
  expect(await listedIdentities(page, identities.length)).toEqual(identities.map(({ did }) => did));
  await rows.last().click();
  await button(page, 'Export with keys').click();
  await page.getByRole('dialog').getByLabel('Password').fill(password);
  const { privateKeys } = JSON.parse(await downloadOf(page, 'Save the file'));
  expect(privateKeys.map(({ d }) => d)).toContain(importedKey.d);
}

async function expectNotes(site, notes) {
  const read = () =>
    site.evaluate(async (protocol) => {
      const { records } = await web5.dwn.records.query({
        message: { filter: { protocol }, dateSort: 'createdAscending' },
      });
      return Promise.all(records.map((record) => record.data.text()));
    }, NOTE.protocol);
  await expect.poll(read).toEqual(notes.map(textOf));
  const write = async (message) => {
    const { record, status } = await web5.dwn.records.create({ data: 'A new note', message });
    await record.delete();
    return status.code;
  };
  expect(await site.evaluate(write, NOTE)).toBe(202);
}

/** Takes an unlocked wallet. Only the database itself holds the site's connection. */
export async function expectContents(browser, contents, { isConnected = false } = {}) {
  const page = await browser.dashboard();
  await expectIdentities(page, contents);
  await goTo(page, '/credentials');
  expect(String(await downloadOf(page, 'Save as file'))).toBe(contents.credential);
  await goTo(page, '/activity');
  const payments = page.getByRole('list', { name: 'Payments' }).getByRole('listitem');
  await expect(payments).toHaveText([new RegExp(`${contents.recipient}.*Completed`)]);
  if (contents.lostEdit) await expectLostEdit(page, contents.lostEdit);
  await page.close();

  const site = await openSite(browser.context);
  const connection = await site.evaluate((options) => web5.connect({ ...options, silent: true }), CONNECTION);
  expect(connection).toEqual(isConnected ? { did: contents.identities[0].did } : null);
  await expectNotes(isConnected ? site : await connect(browser, contents.password), contents.notes);
}
