import { expect } from '@playwright/test';
import { openBrowser, startSandbox } from 'bearer-wallet/testing';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import { test } from '../../support/e2e.ts';

const PASSWORD = 'a password for play money';
const MOST_TABS = 80;

/** Works a page with keys only: no click, no `fill`, no `focus`. */
function keyboardOn(page) {
  async function tabTo(target) {
    await expect(target).toBeEnabled();
    for (let tabs = 0; !(await target.evaluate((element) => element === document.activeElement)); tabs++) {
      expect(tabs, `Tab reaches ${target}`).toBeLessThan(MOST_TABS);
      await page.keyboard.press('Tab');
    }
    await expect(target, 'the focus shows').not.toHaveCSS('outline-style', 'none');
  }

  async function enter(target) {
    await tabTo(target);
    await page.keyboard.down('Enter');
    // A prompt may have closed by now.
    await page.keyboard.up('Enter').catch(() => {});
  }

  return {
    enter,
    press: (name) => enter(page.getByRole('button', { name })),
    follow: (name) => enter(page.getByRole('navigation').getByRole('link', { name })),
    async type(label, text) {
      await tabTo(page.getByLabel(label).filter({ visible: true }));
      await page.keyboard.press('ControlOrMeta+a');
      await page.keyboard.type(text);
    },
  };
}

async function setUp(browser, sandbox, enterPhrase) {
  const dashboard = await browser.dashboard();
  const keys = keyboardOn(dashboard);
  await keys.press(enterPhrase ? 'Restore from a recovery phrase' : 'Create a new wallet');
  if (enterPhrase) await keys.type(/^Recovery phrase/, enterPhrase);
  await keys.type('New password', PASSWORD);
  await keys.type('Repeat the password', PASSWORD);
  await keys.press('Continue');
  const phrase = enterPhrase ?? (await confirmPhrase(dashboard, keys));
  await keys.type('Backup server (optional)', sandbox.dwnUrl);
  await keys.enter(dashboard.getByText('Advanced', { exact: true }));
  await keys.type('did:dht relays', sandbox.didRelayUrl);
  await keys.enter(dashboard.getByLabel('Backup server (optional)'));
  await expect(dashboard.getByText('Everything is backed up')).toBeVisible();
  return { dashboard, keys, phrase };
}

async function confirmPhrase(dashboard, keys) {
  const shown = dashboard.getByRole('list', { name: 'Recovery phrase' }).locator('code');
  await expect(shown).toHaveCount(12);
  const words = await shown.allTextContents();
  await keys.press('I wrote them down');
  const labels = dashboard.getByText(/^Word \d+$/);
  await labels.first().waitFor();
  for (const label of await labels.allTextContents()) {
    await keys.type(new RegExp(`^${label}$`), words[Number(label.replace('Word ', '')) - 1]);
  }
  await keys.press('Confirm');
  return words.join(' ');
}

async function keepNote(browser, sandbox) {
  const dapp = await browser.context.newPage();
  await dapp.goto(sandbox.dappUrl);
  const keys = keyboardOn(dapp);
  await keys.press('Connect wallet');
  await keyboardOn(await nextPrompt(browser.context)).press('Approve');
  await keys.type('New note', 'Typed, not clicked');
  await keys.press('Add note');
  await expect(dapp.getByRole('listitem')).toContainText('Typed, not clicked');
}

async function pay(dashboard, keys, pfi) {
  await keys.follow('Providers');
  await keys.enter(dashboard.getByRole('button', { name: 'Add a provider' }).first());
  await keys.type(/DID/, pfi.did);
  await keys.enter(dashboard.getByRole('dialog').locator('[type=submit]'));
  await expect(dashboard.locator('[data-balance=USD]')).toHaveText('$1,000.00');

  await keys.follow('Send');
  await keys.type(/^Amount$/, '25');
  await expect(dashboard.getByLabel('It arrives in')).toContainText('EUR');
  await keys.type('It arrives in', 'EUR');
  await keys.press('Your balance to SEPA transfer');
  await keys.type('Account holder', 'Sandbox Recipient');
  await keys.type('IBAN', 'DE89370400440532013000');
  await keys.press('Get a quote');
  await keys.type('Wallet password', PASSWORD);
  await keys.press(/^Pay /);
  await expect(dashboard.getByText('The provider closed the exchange')).toBeVisible();
  await keys.follow('Home');
  await expect(dashboard.locator('[data-balance=USD]')).toHaveText('$974.00');
}

test('the main journey can be done by keyboard alone', async () => {
  const sandbox = await startSandbox();
  const [first, second] = [await openBrowser(), await openBrowser()];
  try {
    const { dashboard, keys, phrase } = await setUp(first, sandbox);
    await keys.press('Lock the wallet');
    await keys.type(/^Password/, PASSWORD);
    await keys.press('Unlock');
    await expect(dashboard.getByRole('heading', { name: 'Home' })).toBeVisible();

    await keepNote(first, sandbox);
    await dashboard.bringToFront();
    await pay(dashboard, keys, sandbox.pfis[0]);

    const restored = await setUp(second, sandbox, phrase);
    await restored.keys.follow('Records');
    await restored.keys.enter(restored.dashboard.getByRole('link', { name: /Typed, not clicked/ }));
    await expect(restored.dashboard.getByRole('button', { name: 'Download' })).toBeVisible();
  } finally {
    await Promise.all([first.close(), second.close()]);
    await sandbox.stop();
  }
});
