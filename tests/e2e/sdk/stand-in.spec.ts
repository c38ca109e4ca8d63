import { chromium } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { expect } from 'bearer-wallet/testing/playwright';
import { findChromium } from '../../../scripts/find-chromium.js';
import { expectAccessible, serveSite } from '../../support/e2e.ts';
import { appFiles, approveFromPanel, openUntouched, panelOf } from './app-site.ts';
import { test } from './support.ts';

test.use({ walletOptions: { providers: false } });

let site: Awaited<ReturnType<typeof serveSite>>;
test.afterEach(() => site.stop());

test('a Vue app connects as it loads, and a returning user sees nothing', async ({ wallet, page }) => {
  site = await serveSite(await appFiles('shopping.js'));
  await openUntouched(page, site.url);
  await expectAccessible(page);
  await panelOf(page).getByRole('button', { name: 'Connect wallet' }).press('Enter');
  await wallet.reject();
  await approveFromPanel(wallet, page, 'Connect wallet');
  await page.getByRole('button', { name: 'Add' }).click();
  await page.getByRole('button', { name: 'Milk' }).click();
  await page.getByRole('button', { name: 'Milk, bought' }).waitFor();

  await page.reload();
  await page.getByRole('button', { name: 'Milk, bought' }).waitFor();
  await expect(panelOf(page)).toHaveCount(0);
});

test('two people chat in a React app that installs its own protocols', async ({ wallet, sandbox }) => {
  site = await serveSite(await appFiles('chat.jsx'));
  async function join(person) {
    await person.synced();
    const page = await person.context.newPage();
    await openUntouched(page, site.url);
    await approveFromPanel(person, page, 'Connect wallet');
    // Whether the first click still counts depends on how quickly the user approved.
    const review = panelOf(page).getByRole('button', { name: 'Review in wallet' });
    await review.or(panelOf(page).getByTestId('pin')).filter({ visible: true }).waitFor();
    if (await review.isVisible()) await review.click();
    const { text } = await person.approve();
    expect(text).toMatch(/chat\.test\/lines.*chat\.test\/profile/s);
    await page.getByLabel('To').waitFor();
    return page;
  }
  const friend = await launch({ sandbox, providers: false });
  try {
    const [mine, theirs] = [await join(wallet), await join(friend)];
    await mine.getByLabel('To').fill(friend.did);
    await mine.getByLabel('Text').fill('Hello');
    await mine.getByRole('button', { name: 'Send' }).click();
    await expect(theirs.locator('output')).toHaveText('Hello');
    await expect(mine.evaluate(() => web5.agent.identity.list())).rejects.toThrow(
      'agent.identity is not offered with a wallet. Use the did',
    );
  } finally {
    await friend.close();
  }
});

test('without a wallet, the app says how to get one', async () => {
  site = await serveSite(await appFiles('diary.js'));
  const browser = await chromium.launch({ executablePath: findChromium() });
  try {
    const page = await browser.newPage();
    const [error] = await Promise.all([page.waitForEvent('pageerror'), page.goto(site.url)]);
    expect(error.message).toContain('Install the Bearer Wallet extension');
    await expect(panelOf(page)).toContainText(error.message);
  } finally {
    await browser.close();
  }
});
