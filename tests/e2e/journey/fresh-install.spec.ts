import { expect } from '@playwright/test';
import { openBrowser } from 'bearer-wallet/testing';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { staticSite } from '../../../sandbox/static-site.ts';
import { openNotesApp } from '../../../sdk/testing/notes-app.ts';
import { setUpWallet } from '../../../sdk/testing/onboarding.ts';
import { approvePrompt } from '../../../sdk/testing/prompts.ts';
import { packagePath } from '../../../server/package-path.ts';
import { expectAccessible, test } from '../../support/e2e.ts';

const PASSWORD = 'a password for play money';

let browser;
let dashboard;

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  browser = await openBrowser();
  dashboard = await browser.dashboard();
  // The kit's browser cannot resolve this name, which is how no network looks to the wallet.
  await setUpWallet(dashboard, { password: PASSWORD, relayUrl: 'https://relay.invalid' });
});
test.afterAll(() => browser.close());

test('with no server and no network, Home says what that means and leads on', async () => {
  await expect(dashboard.getByText('Nothing is backed up')).toBeVisible();
  await expect(dashboard.getByText('Your data is only in this browser')).toBeVisible();
  await dashboard.getByRole('link', { name: 'Add a backup server' }).click();
  await expect(dashboard.getByRole('heading', { name: 'Backup servers', level: 1 })).toBeVisible();
  await dashboard.goBack();
  await dashboard.getByRole('link', { name: 'Add a provider' }).click();
  await expect(dashboard.getByRole('heading', { name: 'Providers', level: 1 })).toBeVisible();
});

test('every empty screen is accessible, and fits a narrow window', async () => {
  const links = dashboard.getByRole('navigation').getByRole('link');
  await expect(links).toHaveCount(12);
  for (const link of await links.all()) {
    await dashboard.setViewportSize({ width: 1280, height: 720 });
    await link.click();
    await expect(link).toHaveAttribute('aria-current', 'page');
    await expect(dashboard.getByText('Loading…')).toHaveCount(0);
    await expect(dashboard.getByRole('alert')).toHaveCount(0);
    await expectAccessible(dashboard);
    await dashboard.setViewportSize({ width: 360, height: 640 });
    expect(await dashboard.evaluate(() => document.documentElement.scrollWidth), dashboard.url()).toBe(360);
  }
});

test('a dapp works all the same, and the popup shows that it is connected', async () => {
  const site = await listenOnLoopback(staticSite(packagePath('dist/dapp')));
  try {
    const notes = await openNotesApp(browser.context, site.url);
    await notes.askToConnect();
    await approvePrompt(browser.context, PASSWORD);
    await notes.add('Kept with no network');

    // As a tab behind the site's, so that the site is the active tab, as it is under a real popup.
    const popup = await browser.context.newPage();
    await notes.page.bringToFront();
    await popup.goto(`${browser.extensionUrl}/popup.html`);
    await expect(popup.getByText(site.url)).toBeVisible();
    await expect(popup.getByText('Connected to')).toBeVisible();
    await popup.bringToFront();
    await expectAccessible(popup);

    await popup.getByRole('button', { name: 'Receive' }).click();
    await expect(popup.getByRole('link', { name: 'Deposit to a balance' })).toBeVisible();
    await expectAccessible(popup);
    await popup.keyboard.press('Escape');

    const opened = browser.context.waitForEvent('page');
    await popup.getByRole('link', { name: 'Send' }).click();
    await expect((await opened).getByRole('heading', { name: 'Send', level: 1 })).toBeVisible();
  } finally {
    await site.stop();
  }
});
