// One profile, from the welcome screen on. The last test searches all that the others left in it.
import { expect } from '@playwright/test';
import { openBrowser, startSandbox } from 'bearer-wallet/testing';
import { MINUTE } from '../../../lib/base/time.ts';
import { generatePhrase } from '../../../lib/features/vault/phrase.ts';
import { goTo, readActiveDid } from '../../../sdk/testing/navigation.ts';
import {
  chooseServers,
  confirmPhrase,
  fillNewPassword,
  lockWallet,
  readShownPhrase,
  revealPhrase,
  submitPassword,
  unlockWallet,
} from '../../../sdk/testing/onboarding.ts';
import { addProviders, askForQuote, confirmQuote } from '../../../sdk/testing/payments.ts';
import { approvePrompt, nextPrompt } from '../../../sdk/testing/prompts.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { expectNoSecretIn, secretsIn, secretsOf } from './secrets.ts';
import { readStoredData, replaceStoredData, withHeaders } from './stored-data.ts';
import { button, heading, openSite, temporaryFolder, unlocked } from './support.ts';

test.describe.configure({ mode: 'serial' });

const PIN = '493817';
const passwords = ['Zq7 first-pässword Kx2'];
const password = () => passwords.at(-1);
const logged = [];

let sandbox;
let browser;
let page;
let phrase;
let did;

async function startBrowser() {
  await browser?.close();
  browser = await openBrowser({ profileDir: profile.path });
  browser.context.on('console', (message) => logged.push(message.text()));
  browser.context.on('weberror', (error) => logged.push(String(error.error())));
  page = await browser.dashboard();
}

test.afterAll(async () => {
  await browser?.close();
  await sandbox?.stop();
});
const profile = temporaryFolder();
test.beforeAll(async () => {
  [sandbox] = await Promise.all([startSandbox(), startBrowser()]);
});

const alert = () => page.getByRole('alert');
const inWorker = (work, input) => browser.context.serviceWorkers()[0].evaluate(work, input);

async function openSetting(name) {
  await goTo(page, '/settings');
  await button(page, name).click();
  return page.getByRole('dialog');
}

async function resetPassword(typedPhrase, next) {
  await page.getByLabel('Recovery phrase').fill(typedPhrase);
  await fillNewPassword(page, next);
  await button(page, 'Set password and unlock').click();
}

/** The dashboard, in the tab that one of the popup's links opens. */
async function followPopupLink(name) {
  const popup = await browser.context.newPage();
  await popup.setViewportSize({ width: 360, height: 600 });
  await popup.goto(`${browser.extensionUrl}/popup.html`);
  const link = popup.getByRole('link', { name });
  await link.waitFor();
  await expectAccessible(popup);
  await page.close();
  // The popup closes itself, which may cut the click short.
  [page] = await Promise.all([browser.context.waitForEvent('page'), link.click().catch(() => {})]);
  await popup.close();
}

test('setup names what is wrong with a password, a word or an address, and goes on after a restart', async () => {
  await followPopupLink('Get started');
  await button(page, 'Create a new wallet').waitFor();
  await expectAccessible(page);
  await button(page, 'Create a new wallet').click();
  await fillNewPassword(page, 'short');
  await button(page, 'Continue').click();
  await expect(alert()).toContainText('at least 8 characters');
  await page.getByLabel('New password').fill(password());
  await button(page, 'Continue').click();
  await expect(alert()).toHaveText('The two passwords differ.');
  await expectAccessible(page);
  await fillNewPassword(page, password());
  await button(page, 'Continue').click();
  phrase = await readShownPhrase(page);
  await expectAccessible(page);

  await confirmPhrase(page, 'nonsense '.repeat(12));
  await expect(alert()).toHaveText(/That is not word \d of your phrase/);
  await expectAccessible(page);
  await browser.killWorker();
  await page.reload();
  expect(await readShownPhrase(page)).toBe(phrase);
  await confirmPhrase(page, phrase);

  await chooseServers(page, { relayUrl: sandbox.didRelayUrl, serverUrl: 'ftp://localhost' });
  await expect(alert()).toContainText('not a web address');
  await expectAccessible(page);
  await chooseServers(page, { relayUrl: sandbox.didRelayUrl, serverUrl: sandbox.dwnUrl });
  await unlocked(page).waitFor();
  did = await readActiveDid(page);
});

test('a change of password needs the present one, and keeps the keys', async () => {
  const [old, next] = [password(), 'Vb3 second password Yh9'];
  const dialog = await openSetting('Change password');
  await dialog.getByLabel('Current password').fill('not the password');
  await fillNewPassword(page, next);
  await button(dialog, 'Save').click();
  await expect(alert()).toHaveText('Wrong password.');
  await expectAccessible(page);
  await dialog.getByLabel('Current password').fill(old);
  await button(dialog, 'Save').click();
  await page.getByText('Your password is changed.').waitFor();
  passwords.push(next);
  await lockWallet(page);
  await expect(unlockWallet(page, old)).rejects.toThrow('Wrong password.');
  await unlockWallet(page, next);
  expect(await revealPhrase(page, next)).toBe(phrase);
});

test('a third wrong password starts a delay, which the phrase ends', async () => {
  await lockWallet(page);
  // The worker's clock stands still, so that the delay cannot run out under the test.
  await inWorker((now) => {
    Date.now = () => now;
  }, Date.now() + MINUTE);
  for (const wrong of ['one', 'two', 'three'])
    await expect(unlockWallet(page, wrong)).rejects.toThrow('Wrong password.');
  await expect(page.getByRole('timer')).toBeVisible();
  await expectAccessible(page);
  await expect(unlockWallet(page, password())).rejects.toThrow('Try again in 2 seconds');

  await followPopupLink('I forgot my password');
  await button(page, 'Back').click();
  await page.reload();
  await button(page, 'I forgot my password').click();
  await resetPassword(generatePhrase(), 'never stored at all');
  await expect(alert()).toContainText('phrase of another wallet');
  passwords.push('Rm5 third password Tw4');
  await resetPassword(phrase, password());
  await unlocked(page).waitFor();
  await browser.killWorker();
  await page.reload();
  expect(await readActiveDid(page)).toBe(did);
});

test('the wallet PIN unlocks and pays, until five wrong tries', async () => {
  const dialog = await openSetting('Set a PIN');
  await dialog.getByLabel('Password', { exact: true }).fill(password());
  await dialog.getByLabel('Wallet PIN').fill(PIN);
  await button(dialog, 'Save').click();
  await expect(dialog.getByText('The two PINs differ.')).toBeVisible();
  await expectAccessible(page);
  await dialog.getByLabel('Repeat the PIN').fill(PIN);
  await button(dialog, 'Save').click();
  await page.getByText('Your wallet PIN is set.').waitFor();
  await lockWallet(page);
  await unlockWallet(page, PIN);

  const pfiDid = sandbox.pfis[0].did;
  const fields = { 'Account holder': 'Sandbox Recipient', IBAN: 'DE89370400440532013000' };
  await addProviders(page, [pfiDid]);
  await askForQuote(page, { pfiDid, amount: '5', payoutCurrency: 'EUR', fields });
  await page.getByLabel('Wallet PIN or password').waitFor();
  await confirmQuote(page, '000000');
  await expect(alert()).toContainText('Wrong PIN. 4 tries left.');
  await confirmQuote(page, PIN);
  await page.getByText('Completed', { exact: true }).waitFor();

  await lockWallet(page);
  for (const message of ['4 tries left', '3 tries', '2 tries', '1 try', 'five times']) {
    await expect(unlockWallet(page, '000000')).rejects.toThrow(message);
  }
  await browser.killWorker();
  await page.reload();
  await expect(unlockWallet(page, PIN)).rejects.toThrow('Enter your password');
  await unlockWallet(page, password());
});

test('closing the browser locks the wallet, and leaves nothing that the PIN opens', async () => {
  await expectNoSecretIn(profile.path, { phrase, passwords });
  await startBrowser();
  await expect(unlockWallet(page, PIN)).rejects.toThrow('Enter your password');
  await unlockWallet(page, password());
  await lockWallet(page);
  await unlockWallet(page, PIN);
});

test('a passkey unlocks through PRF, and one without PRF is refused', async () => {
  const session = await browser.context.newCDPSession(page);
  await session.send('WebAuthn.enable');
  const plugIn = (hasPrf) =>
    session.send('WebAuthn.addVirtualAuthenticator', {
      options: {
        protocol: 'ctap2',
        ctap2Version: 'ctap2_1',
        transport: 'internal',
        hasResidentKey: true,
        hasUserVerification: true,
        isUserVerified: true,
        hasPrf,
      },
    });

  const withoutPrf = await plugIn(false);
  const dialog = await openSetting('Add a passkey');
  await dialog.getByLabel('Password').fill(password());
  await button(dialog, 'Continue').click();
  await expect(alert()).toContainText('lacks the PRF extension');
  await expectAccessible(page);
  await session.send('WebAuthn.removeVirtualAuthenticator', withoutPrf);
  const authenticator = await plugIn(true);
  await button(dialog, 'Continue').click();
  await page.getByText('Your passkey now unlocks the wallet.').waitFor();
  await expectAccessible(page);

  await lockWallet(page);
  await browser.killWorker();
  await button(page, 'Use your passkey').click();
  await lockWallet(page);
  // Last, since the virtual authenticator takes no further request once it has failed to verify.
  await session.send('WebAuthn.setUserVerified', { ...authenticator, isUserVerified: false });
  await button(page, 'Use your passkey').click();
  await expect(alert()).toContainText('could not verify you');
  await expectAccessible(page);
  await unlockWallet(page, PIN);
  await button(page, 'Remove passkey').click();
  await page.getByText('Your passkey no longer unlocks the wallet.').waitFor();
  await lockWallet(page);
  await expect(button(page, 'Use your passkey')).toHaveCount(0);
  await unlockWallet(page, PIN);
});

test('the screen lock locks the wallet', async () => {
  await inWorker(() => chrome.idle.onStateChanged.dispatch('locked'));
  await heading(page, 'Unlock your wallet').waitFor();
  await unlockWallet(page, PIN);
});

test("it locks 15 minutes after the user's last input, whatever sites and sync do", async () => {
  const site = await openSite(browser.context);
  const connecting = site.evaluate(() => web5.connect());
  await approvePrompt(browser.context, password());
  await connecting;
  const write = () =>
    site.evaluate(async () => (await web5.dwn.records.create({ data: 'A note' })).status.code);
  const minutesLeft = () =>
    inWorker(async () => {
      const { locksAt } = (await chrome.storage.session.get())['vault.unlocked'];
      return Math.ceil((locksAt - Date.now()) / 60_000);
    });
  const passMinutes = (minutes) =>
    inWorker((milliseconds) => {
      const { now } = Date;
      Date.now = () => now() + milliseconds;
    }, minutes * MINUTE);

  expect(await minutesLeft()).toBe(15);
  await passMinutes(10);
  await page.reload();
  await unlocked(page).waitFor();
  expect(await minutesLeft()).toBeLessThanOrEqual(5);
  await page.keyboard.press('Tab');
  await expect.poll(minutesLeft).toBe(15);

  await page.close();
  await passMinutes(10);
  // Only real input in a connected app counts as the user's.
  await site.evaluate(() => document.body.dispatchEvent(new KeyboardEvent('keydown', { bubbles: true })));
  expect(await write()).toBe(202);
  await passMinutes(5);
  // With no page open, only the alarm can lock it. This brings it forward.
  await inWorker(async () => {
    const { name, periodInMinutes } = await chrome.alarms.get('vault.autoLock');
    await chrome.alarms.create(name, { periodInMinutes, when: 1 });
  });
  await expect.poll(() => inWorker(() => chrome.storage.session.getKeys())).not.toContain('vault.unlocked');

  // The site's next call waits in a prompt, which stays open while the user sets a new password in a tab.
  await browser.killWorker();
  const writing = write();
  const forgot = (await nextPrompt(browser.context)).getByRole('link', { name: 'I forgot my password' });
  [page] = await Promise.all([browser.context.waitForEvent('page'), forgot.click()]);
  await resetPassword(phrase, password());
  expect(await writing).toBe(202);
});

test('a damaged copy of the vault is mended from the other, and two by the phrase', async () => {
  const stored = await readStoredData(browser);
  const damage = (header) => ({ ...header, sealedPhrase: header.sealedPhrase.slice(1) });
  await replaceStoredData(browser, withHeaders(stored, { inDatabase: damage }));
  page = await browser.dashboard();
  await unlockWallet(page, password());

  await replaceStoredData(browser, withHeaders(stored, { inDatabase: damage, inStorage: damage }));
  page = await browser.dashboard();
  await followPopupLink('Recover the wallet');
  await heading(page, 'The stored vault is damaged').waitFor();
  await resetPassword(phrase.replace(/\w+$/, 'sausgae'), password());
  await expect(alert()).toHaveText('Word 12 is not one that recovery phrases use.');
  await expectAccessible(page);
  await resetPassword(phrase, password());
  await unlocked(page).waitFor();
  expect(await readActiveDid(page)).toBe(did);
  const { rows } = (await readStoredData(browser)).database.tables.vault;
  const damaged = damage(stored.local['vault.header']);
  expect(rows.filter(({ key }) => key.startsWith('damaged/')).map(({ value }) => value)).toEqual([
    damaged,
    damaged,
  ]);
});

test('a lost database is fetched again with the password alone', async () => {
  const { local } = await readStoredData(browser);
  await replaceStoredData(browser, { local });
  page = await browser.dashboard();
  await submitPassword(page, password());
  await page.getByText('The browser has lost').waitFor();
  await expect(button(page, 'Start over')).toHaveCount(0);
  await expectAccessible(page);
  await chooseServers(page, { relayUrl: sandbox.didRelayUrl });
  await unlocked(page).waitFor();
  expect(await readActiveDid(page)).toBe(did);
});

test('no key, phrase or password is in the profile folder, the stored data or a log', async () => {
  const wallet = { phrase, passwords };
  const text = JSON.stringify([await readStoredData(browser), logged]);
  expect(secretsIn(Buffer.from(text), await secretsOf(wallet))).toEqual([]);
  await browser.close();
  await expectNoSecretIn(profile.path, wallet);
});
