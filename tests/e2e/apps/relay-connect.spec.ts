// An unmodified @web5/api in a real page, with its own agent, connects over the stock server's relay.
import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { renderSVG } from 'uqr';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { NOTE, notesProtocol, sharedWallet } from '../prompts/support.ts';

const world = sharedWallet();
const files = { '/web5.js': readFileSync('node_modules/@web5/api/dist/browser.mjs', 'utf8') };

const redirectRules = (dashboard) => dashboard.evaluate(() => chrome.declarativeNetRequest.getDynamicRules());

// The stock package has the closed gateway built in. No app starts until the browser holds the rule that
// sends it to the sandbox's relay, and the kit's browser resolves no outside name in any case.
test.beforeAll(async () => {
  const dashboard = await world.wallet.dashboard('/settings');
  expect(await redirectRules(dashboard)).toEqual([]);
  const setting = dashboard.getByLabel('Help older Web5 apps');
  await setting.click();
  await expect(setting).toBeChecked();
  const [rule] = await redirectRules(dashboard);
  expect(rule.action.redirect.regexSubstitution).toBe(`${world.wallet.sandbox.didRelayUrl}/\\1`);
  await dashboard.close();
  await world.wallet.synced();
});

/** Runs in the page, as a dapp would. */
async function runApp({ dwnUrl, protocolDefinition, displayName }) {
  const { Web5 } = await import('/web5.js');
  const pin = new Promise((resolve) => Object.assign(window, { typePin: resolve }));
  return new Promise((onWalletUriReady, reject) => {
    window.app = Web5.connect({
      password: 'the app’s own',
      didCreateOptions: { dwnEndpoints: [dwnUrl] },
      walletConnectOptions: {
        displayName,
        connectServerUrl: `${dwnUrl}/connect`,
        walletUri: 'web5://connect',
        permissionRequests: [{ protocolDefinition }],
        onWalletUriReady,
        validatePin: () => pin,
      },
    });
    window.app.catch(reject);
  });
}

async function startApp(displayName) {
  const { page, origin } = await world.openSite(files);
  const link = await page.evaluate(runApp, {
    dwnUrl: world.wallet.sandbox.dwnUrl,
    protocolDefinition: notesProtocol(),
    displayName,
  });
  const typePin = (pin) =>
    page.evaluate((typed) => {
      typePin(typed);
      return app.then(
        ({ did }) => did,
        () => 'failed',
      );
    }, pin);
  return { page, origin, link, typePin };
}

test('a clicked link connects the app, its record reaches the wallet, and revoking reaches the server', async () => {
  const { wallet } = world;
  const { page, origin, link, typePin } = await startApp('Old notes');
  await page.evaluate((href) => {
    const anchor = Object.assign(document.createElement('a'), { href, textContent: 'Open wallet' });
    document.body.append(anchor);
    anchor.addEventListener('click', (event) => event.preventDefault(), { once: true });
    anchor.click();
  }, link);
  await page.getByRole('link', { name: 'Open wallet' }).click();
  const dashboard = await nextPrompt(wallet.context);
  await expectAccessible(dashboard);
  const shown = await wallet.approve();
  expect(shown.origin).toBe(origin);
  expect(shown.text).toMatch(/Old notes.*cannot verify.*will keep a key/s);
  await expectAccessible(dashboard);
  expect(await typePin(shown.pin)).toBe(wallet.did);
  // The script's own click opened nothing.
  expect(world.opened.filter((tab) => tab.url().includes('dashboard'))).toHaveLength(1);

  const send = () =>
    page.evaluate(async (message) => {
      const { web5, did } = await app;
      const { record } = await web5.dwn.records.create({ data: { text: 'From the app' }, message });
      return (await record.send(did)).status;
    }, NOTE);
  expect((await send()).code).toBe(202);
  await dashboard.getByRole('button', { name: 'The app is connected' }).click();
  await expect(dashboard.getByRole('list', { name: 'Activity' })).toContainText('Write a record');
  await expectAccessible(dashboard);

  await dashboard.getByRole('button', { name: 'Revoke' }).click();
  await dashboard.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
  await expect(dashboard.getByRole('heading', { name: 'Apps', exact: true })).toBeVisible();
  expect((await send()).detail).toContain('GrantRevoked');
});

test('a pasted link and its QR code open the same request; a wrong PIN fails and leaves no grant', async () => {
  const { wallet } = world;
  const { page, link, typePin } = await startApp('Mistyped');
  await page.setContent(`<div style="width: 400px">${renderSVG(link)}</div>`);
  const buffer = await page.locator('svg').screenshot();

  const dashboard = await wallet.dashboard('/connect');
  const paste = async (text) => {
    await dashboard.getByLabel('Connection link').fill(text);
    await dashboard.getByRole('button', { name: 'Continue' }).click();
  };
  await paste(link.slice(0, -5));
  await expect(dashboard.getByRole('alert')).toContainText('cut short');
  await expectAccessible(dashboard);
  await paste(` ${link} `);
  await expect(dashboard.getByRole('heading', { name: 'Mistyped' })).toBeVisible();
  await goTo(dashboard, '/connect');
  await wallet.killWorker();
  await dashboard
    .getByLabel('image of the QR code')
    .setInputFiles({ name: 'code.png', mimeType: 'image/png', buffer });

  const { pin } = await wallet.approve();
  expect(await typePin(pin === '0000' ? '0001' : '0000')).toBe('failed');
  await dashboard.getByRole('button', { name: 'It did not work' }).click();
  await expect(dashboard.getByText('No site is connected')).toBeVisible();
  await wallet.synced();
  await expect(dashboard.getByText('Mistyped')).toBeHidden();
});
