import { expect } from '@playwright/test';
import { generateMnemonic } from '@scure/bip39';
import { wordlist } from '@scure/bip39/wordlists/english.js';
import { launch, openBrowser, startSandbox } from 'bearer-wallet/testing';
import {
  chooseServers,
  fillNewPassword,
  revealPhrase,
  setUpWallet,
} from '../../../sdk/testing/onboarding.ts';
import { waitUntilSynced } from '../../../sdk/testing/sync.ts';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { expectNoSecretIn, secretsIn, secretsOf, watchWorker } from '../vault/secrets.ts';
import { readStoredData, replaceStoredData } from '../vault/stored-data.ts';
import { button, heading, temporaryFolder, unlocked } from '../vault/support.ts';
import {
  chooseBackup,
  expectContents,
  fillWallet,
  NO_NETWORK,
  restoreBackup,
  saveBackup,
} from './filled-wallet.ts';

test.describe.configure({ mode: 'serial' });

let sandbox;
let browser;
let contents;
let backup;
let published;
let workerLog;

const packets = () =>
  Promise.all(
    contents.identities.slice(0, 2).map(async ({ did }) => {
      const response = await fetch(`${sandbox.didRelayUrl}/${did.replace('did:dht:', '')}`);
      return Buffer.from(await response.arrayBuffer()).toString('hex');
    }),
  );
const secrets = () => ({ ...contents, passwords: [contents.password], importedKeys: [contents.importedKey] });

test.afterAll(async () => {
  await browser?.close();
  await sandbox?.stop();
});
const profile = temporaryFolder();

test.beforeAll(async () => {
  sandbox = await startSandbox();
  browser = await launch({ sandbox, password: 'Hd8 recovery password Qn1' });
  contents = await fillWallet(browser);
  backup = await saveBackup(await browser.dashboard(), contents.password);
  published = await packets();
  await browser.close();
  // A provider lists its exchanges too, and must not stand in for the wallet's own history.
  for (const pfi of sandbox.pfis) pfi.act({ down: true });
  browser = await openBrowser({ profileDir: profile.path });
});

async function enterPhrase(page, typed) {
  await page.getByLabel('Recovery phrase', { exact: true }).fill(typed);
  await fillNewPassword(page, contents.password);
  await page.getByLabel('Repeat the password').press('Enter');
}

test('the phrase alone, as people type it, brings everything back and publishes nothing new', async () => {
  const page = await browser.dashboard();
  const words = contents.phrase.split(' ');
  await button(page, 'Restore from a recovery phrase').click();
  await enterPhrase(page, words.slice(1).join(' '));
  await expect(page.getByRole('alert')).toContainText('this has 11 words');
  const mistyped = words.with(4, `${words[4]}qq`);
  await enterPhrase(page, mistyped.map((word, index) => ` ${index + 1}. ${word.toUpperCase()},`).join('\n'));
  await expect(page.getByRole('alert')).toContainText('Word 5 is not one');
  await expectAccessible(page);
  await button(page, words[4]).click();
  await button(page, 'Continue').click();

  const gone = await serveSite();
  await gone.stop();
  await chooseServers(page, { relayUrl: gone.url });
  await expect(page.getByRole('alert')).toContainText(
    `The relays could not be searched. ${new URL(gone.url).host} could not be reached.`,
  );
  await expectAccessible(page);
  await chooseServers(page, { relayUrl: sandbox.didRelayUrl });
  await unlocked(page).waitFor();
  await expectContents(browser, contents);
  await waitUntilSynced(page);
  expect(await packets()).toEqual(published);
  await expectNoSecretIn(profile.path, secrets());
});

test("once the documents have faded, the server's address is enough", async () => {
  await replaceStoredData(browser);
  sandbox.relay.forgetAll();
  const page = await browser.dashboard();
  await button(page, 'Restore from a recovery phrase').click();
  await enterPhrase(page, contents.phrase);
  await chooseServers(page, { relayUrl: sandbox.didRelayUrl });
  await heading(page, 'No data was found').waitFor();
  await expectAccessible(page);
  await button(page, 'Enter a server').click();
  await chooseServers(page, { relayUrl: sandbox.didRelayUrl, serverUrl: sandbox.dwnUrl });
  await unlocked(page).waitFor();
  await expectContents(browser, contents);
  await expect.poll(packets).toEqual(published);
});

test('a phrase of 24 words that no relay knows gives its first identity', async () => {
  await replaceStoredData(browser);
  const [page, phrase] = [await browser.dashboard(), generateMnemonic(wordlist, 256)];
  await setUpWallet(page, { phrase, password: contents.password, relayUrl: sandbox.didRelayUrl });
  expect(await revealPhrase(page, contents.password)).toBe(phrase);
});

test('the backup file brings everything back with no network, and a bad one changes nothing', async () => {
  await browser.close();
  browser = await openBrowser({ browserArgs: NO_NETWORK });
  workerLog = await watchWorker(browser.context);
  const page = await browser.dashboard();
  const reach = (url) =>
    fetch(url).then(
      () => 'reached',
      () => 'no network',
    );
  expect(await page.evaluate(reach, `${sandbox.dwnUrl}/info`)).toBe('no network');
  await button(page, 'Restore from a backup file').click();
  const before = await readStoredData(browser);

  await chooseBackup(page, Buffer.from('A shopping list'));
  await expect(page.getByRole('alert')).toHaveText('This is not a Bearer Wallet backup file.');
  await restoreBackup(page, backup, 'not its password');
  await expect(page.getByRole('alert')).toContainText('Wrong password');
  await expectAccessible(page);
  await restoreBackup(page, backup.subarray(0, -1), contents.password);
  await expect(page.getByRole('alert')).toContainText('damaged or cut short');
  expect(await readStoredData(browser)).toEqual(before);

  // A small file is restored faster than a locator polls.
  const shown = await page.evaluateHandle(() => {
    const labels = new Set();
    const note = () => labels.add(document.querySelector('label:has(progress)')?.textContent);
    new MutationObserver(note).observe(document.body, {
      subtree: true,
      childList: true,
      characterData: true,
    });
    return labels;
  });
  await restoreBackup(page, backup, contents.password);
  await unlocked(page).waitFor();
  expect(await shown.evaluate((labels) => [...labels])).toEqual(
    expect.arrayContaining(['Decrypting the file…', 'Storing your data…']),
  );
  await expectContents(browser, contents);
});

test('no secret was in the file or in a message, but the one key that the user exported', async () => {
  const [{ toSites, toWalletPages, extractable }, sought] = [await workerLog(), await secretsOf(secrets())];
  const foundIn = (messages) => secretsIn(Buffer.from(JSON.stringify(messages)), sought);
  expect(secretsIn(backup, sought)).toEqual([]);
  expect(JSON.stringify(toSites)).toContain(contents.identities[0].did);
  expect(foundIn(toSites)).toEqual([]);
  expect(foundIn(toWalletPages)).toEqual(['importedKey']);
  expect(new Set(extractable)).toEqual(new Set([false]));
});
