import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { expect } from '@playwright/test';
import { startSandbox } from 'bearer-wallet/testing';
import { test } from '../../support/e2e.ts';
import { CURRENT_FIXTURE, readFixture } from '../../support/stored-formats.ts';
import { firefoxPath, openFirefox } from './firefox.ts';

const PASSWORD = 'a password for play money';
const extensionDir = resolve('.output/firefox-mv3');

test.skip(
  !firefoxPath && !process.env.REQUIRE_EVERYTHING,
  'Firefox is missing: install it, or set BEARER_FIREFOX',
);

async function choosePassword(dashboard) {
  await dashboard.fill('^New password', PASSWORD);
  await dashboard.fill('^Repeat the password', PASSWORD);
  await dashboard.press('^Continue$');
}

async function chooseServers(dashboard, sandbox) {
  await dashboard.fill('^Backup server', sandbox.dwnUrl);
  await dashboard.press('^Advanced$');
  await dashboard.fill('^did:dht relays', sandbox.didRelayUrl);
  await dashboard.page.evaluate(() => document.querySelector('form').requestSubmit());
  await dashboard.shows(/Backup servers[\s\S]*Receive/);
}

async function createWallet(dashboard, sandbox) {
  await dashboard.press('^Create a new wallet$');
  await choosePassword(dashboard);
  await dashboard.shows(/I wrote them down/);
  const words = await dashboard.texts('[aria-label="Recovery phrase"] code');
  await dashboard.press('^I wrote them down$');
  await dashboard.shows(/Word \d+/);
  for (const label of await dashboard.texts('label')) {
    await dashboard.fill(`^${label}$`, words[Number(label.replace('Word ', '')) - 1]);
  }
  await dashboard.press('^Confirm$');
  await chooseServers(dashboard, sandbox);
  return words.join(' ');
}

async function connectNotes(firefox, sandbox) {
  const notes = await firefox.open(sandbox.dappUrl);
  await notes.click('^Connect wallet$');
  const prompt = await firefox.walletPage('prompt');
  await notes.shows(/PIN\s+\d{4}/);
  await prompt.shows(/Approve/);
  expect(await prompt.texts('[data-pin]')).toEqual(await notes.texts('#pin'));
  expect(await prompt.texts('[data-origin]')).toEqual([sandbox.dappUrl]);
  await prompt.press('^Approve');
  await notes.shows(/Add note/);
  return notes;
}

async function addNote(notes, text) {
  await notes.fill('^New note$', text);
  await notes.press('^Add note$');
  await notes.shows(new RegExp(text));
  await notes.page.waitForSelector('#composer:not([aria-busy])');
}

test.beforeAll(() => void execFileSync('npx', ['wxt', 'build', '-b', 'firefox'], { stdio: 'pipe' }));

test('a backup file that Chromium saved loads in Firefox', async () => {
  const { backup, contents } = readFixture(CURRENT_FIXTURE);
  const firefox = await openFirefox(extensionDir);
  try {
    const dashboard = await firefox.walletPage('dashboard');
    await dashboard.press('^Restore from a backup file$');
    await dashboard.choose('^Backup file', backup);
    await dashboard.fill('^Password of the backup', contents.password);
    await dashboard.press('^Restore$');
    await dashboard.shows(/Receive/);
    await dashboard.goTo('/identities');
    for (const { name } of contents.identities) await dashboard.shows(new RegExp(name));
  } finally {
    await firefox.close();
  }
});

test('the main journey passes in Firefox', async () => {
  const sandbox = await startSandbox();
  const browsers = [];
  const openWallet = async () => {
    const firefox = await openFirefox(extensionDir);
    browsers.push(firefox);
    return { firefox, dashboard: await firefox.walletPage('dashboard') };
  };
  try {
    const { firefox, dashboard } = await openWallet();
    const phrase = await test.step('set up, lock and unlock', async () => {
      const words = await createWallet(dashboard, sandbox);
      await dashboard.press('^Lock the wallet$');
      await dashboard.fill('^Password', PASSWORD);
      await dashboard.press('^Unlock$');
      await dashboard.shows(/Everything is backed up/);
      return words;
    });

    await test.step('Settings promises only what this browser can do', async () => {
      await dashboard.goTo('/settings');
      await dashboard.shows(/Firefox does not tell it when your screen locks/);
      const version = await dashboard.page.evaluate(() =>
        parseInt(navigator.userAgent.split('Firefox/')[1], 10),
      );
      expect((await dashboard.text()).includes('Add a passkey')).toBe(version >= 150);
    });

    const notes = await test.step('connect with a PIN', () => connectNotes(firefox, sandbox));

    await test.step('write, change and delete', async () => {
      await addNote(notes, 'Call the dentist');
      await notes.press('^Delete$');
      await notes.hides(/dentist/);
      await addNote(notes, 'Buy milk');
      await notes.press('^Edit$');
      await notes.fill('^Note text$', 'Buy oat milk');
      await notes.press('^Save$');
      await notes.shows(/Buy oat milk/);
      await dashboard.goTo('/records');
      await dashboard.shows(/Buy oat milk/);
    });

    await test.step('restore a second profile, and follow live', async () => {
      const second = await openWallet();
      await second.dashboard.press('^Restore from a recovery phrase$');
      await second.dashboard.fill('^Recovery phrase', phrase);
      await choosePassword(second.dashboard);
      await chooseServers(second.dashboard, sandbox);
      const mirrored = await connectNotes(second.firefox, sandbox);
      await mirrored.shows(/Buy oat milk/);
      await addNote(notes, 'Written on the first device');
      await mirrored.shows(/Written on the first device/);
    });

    await test.step('send money', async () => {
      const [pfi] = sandbox.pfis;
      await dashboard.goTo(`/providers?add=${pfi.did}`);
      await dashboard.press('^Add this provider$');
      await dashboard.shows(/\$1,000\.00/);
      await dashboard.goTo('/send');
      await dashboard.fill('^Amount$', '25');
      await dashboard.page.waitForSelector('option[value=EUR]');
      await dashboard.fill('^It arrives in', 'EUR');
      await dashboard.press('Your balance to SEPA transfer');
      await dashboard.fill('^Account holder', 'Sandbox Recipient');
      await dashboard.fill('^IBAN', 'DE89370400440532013000');
      await dashboard.press('^Get a quote$');
      await dashboard.fill('^Wallet password$', PASSWORD);
      await dashboard.press('^Pay ');
      await dashboard.shows(/The provider closed the exchange/);
      await dashboard.goTo('/');
      await dashboard.shows(/\$974\.00/);
    });

    await test.step('pay for a site', async () => {
      const payout = {
        kind: 'SEPA',
        paymentDetails: { accountHolder: 'Sandbox Shop', iban: 'DE89370400440532013000' },
      };
      const request = {
        pfiDid: sandbox.pfis[0].did,
        payinCurrency: 'USD',
        payoutCurrency: 'EUR',
        amount: '10',
        payout,
      };
      await notes.page.evaluate(
        (given) => void Object.assign(window, { paying: web5.tbdex.pay(given) }),
        request,
      );
      const prompt = await firefox.walletPage('prompt');
      await prompt.press('Your balance to SEPA transfer');
      await prompt.press('^Get a quote$');
      await prompt.fill('^Wallet password$', PASSWORD);
      await prompt.press('^Pay ');
      expect(await notes.page.evaluate(() => paying)).toMatchObject({ status: 'ordered' });
      expect(sandbox.pfis[0].received.filter(({ metadata }) => metadata.kind === 'order')).toHaveLength(2);
    });

    await test.step('get a credential by its link, and show it', async () => {
      const club = await firefox.open(sandbox.clubUrl);
      await club.click('^Get a membership card$');
      const offer = await firefox.walletPage('dashboard', '#/offer');
      await offer.press('^Accept$');
      await offer.shows(/Received from[\s\S]*Membership card/);
      await offer.page.close();
      await club.page.bringToFront();
      await club.click('^Show it at the door$');
      const request = await firefox.walletPage('dashboard', '#/present');
      await request.shows(/Level\s+Gold/);
      await request.press('^Share$');
      await dashboard.goTo('/credentials');
      await dashboard.shows(/Shared with/);
      await expect.poll(() => firefox.textAt('/door/')).toMatch(/saw only this:\s+level: Gold\s+Back/);
    });

    await test.step('say so when the user has withdrawn access to sites, and lose nothing', async () => {
      await dashboard.goTo('/');
      await dashboard.page.evaluate(() =>
        browser.permissions.remove({ origins: browser.runtime.getManifest().host_permissions }),
      );
      await dashboard.shows(/keeps the wallet from websites/);
      const hasWallet = async () =>
        (await firefox.open(sandbox.dappUrl)).page.evaluate(() => 'web5' in window);
      expect(await hasWallet()).toBe(false);
      await dashboard.page.bringToFront();
      await dashboard.click('^Allow access$');
      await dashboard.hides(/keeps the wallet from websites/);
      await (await firefox.open(sandbox.dappUrl)).shows(/Buy oat milk/);
    });
  } finally {
    await Promise.all(browsers.map((browser) => browser.close()));
    await sandbox.stop();
  }
});
