// One user's way through the payment screens. Each test builds on those before it.
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { renderSVG } from 'uqr';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { askForQuote, confirmQuote } from '../../../sdk/testing/payments.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { download, expectStage, IBAN, payingWallet, received, signal } from './support.ts';

test.describe.configure({ mode: 'serial' });
const world = payingWallet({ providers: false });

const LONG_NAME = `=Zoë <b>${'Wanjiku'.repeat(11)}`;
const cardOf = (page, pfi) => page.locator('section').filter({ hasText: pfi.name });
const offersOn = (page) => page.getByRole('list', { name: 'Offers' }).getByRole('listitem');
const paymentsOn = (page) => page.getByRole('list', { name: 'Payments' }).getByRole('listitem');

async function qrImage(text) {
  const page = await world.wallet.context.newPage();
  await page.setContent(`<div style="width: 300px">${renderSVG(text)}</div>`);
  const buffer = await page.screenshot();
  await page.close();
  return { name: 'code.png', mimeType: 'image/png', buffer };
}

test('providers are added by QR image and by a pasted DID', async () => {
  const [legacy, final] = world.sandbox.pfis;
  const image = await qrImage(legacy.did.toUpperCase());
  const page = await world.wallet.dashboard('/providers');
  await expect(page.getByText('No providers yet')).toBeVisible();
  const dialog = page.getByRole('dialog');
  const submit = () => dialog.getByRole('button', { name: 'Add', exact: true }).click();

  await page.getByRole('button', { name: 'Add a provider' }).click();
  await page.getByLabel('Provider’s DID').fill(world.wallet.did);
  await submit();
  await expect(dialog).toContainText('it lists no PFI service');
  await page.getByLabel('QR code').setInputFiles({ ...image, buffer: Buffer.from('not an image') });
  await expect(dialog).toContainText('not a PNG');
  await expectAccessible(page);
  await page.getByLabel('QR code').setInputFiles(image);
  await expect(page.getByLabel('Provider’s DID')).toHaveValue(legacy.did.toUpperCase());
  await submit();
  await expect(cardOf(page, legacy)).toContainText('$1,000.00');

  final.act({ noBalances: true });
  await page.getByRole('button', { name: 'Add a provider' }).click();
  await dialog.getByLabel('Provider’s DID').fill(` “${final.did}”`);
  await submit();
  await expect(cardOf(page, final)).toContainText('This provider keeps no balances.');

  final.act();
  legacy.act({ down: true });
  await page.getByRole('button', { name: 'Refresh' }).click();
  await expect(cardOf(page, final)).toContainText('$1,000.00');
  await expect(cardOf(page, legacy)).toContainText(/\$1,000\.00Checked .*could not be reached/);
  await expectAccessible(page);
});

test('offers are ranked as they come, and neither a slow nor a failing provider holds up the list', async () => {
  const [legacy, final] = world.sandbox.pfis;
  const wake = signal();
  final.act({ delay: () => wake.given });
  legacy.act({ down: true });
  // A new worker has no offerings in memory.
  await world.wallet.killWorker();
  const page = await world.wallet.dashboard('/send');
  await expect(page.getByRole('alert')).toContainText(`No offers from ${legacy.name}`);
  legacy.act();
  await page.getByRole('button', { name: 'Try again' }).click();
  await page.getByLabel('Amount', { exact: true }).fill('600');
  await page.getByLabel('It arrives in').selectOption('EUR');
  await expect(offersOn(page)).toHaveText([/Acacia.*€552\.00/]);
  await expect(page.getByText(`Asking ${final.name}…`)).toBeVisible();

  wake.give();
  await expect(offersOn(page)).toHaveText([
    /Baobab.*€558\.00.*1 USD = 0\.93 EUR.*\$0\.25.*About 1 day.*Cancel free of charge.*Best after fees/,
    /Acacia.*€552\.00.*Not possible after ordering/,
    /Baobab.*Debit card.*at most \$500\.00/,
  ]);
  await expect(offersOn(page).last().getByRole('button')).toBeDisabled();
  await expectAccessible(page);

  await page.getByLabel('It arrives in').selectOption('KES');
  await expect(offersOn(page).first()).toContainText(/Baobab.*Known Customer Credential/);
});

test('money is deposited and withdrawn', async () => {
  const pfi = world.pfi('final');
  pfi.act({ paused: true });
  const page = await world.wallet.dashboard('/providers');
  async function start(link, amount) {
    await goTo(page, '/providers');
    await cardOf(page, pfi).getByRole('link', { name: link }).click();
    await page.getByLabel('Amount', { exact: true }).fill(amount);
    await page.getByRole('button', { name: /^Choose / }).click();
  }
  async function finish(balance) {
    await expectStage(page, 'Completed');
    await goTo(page, '/providers');
    await expect(cardOf(page, pfi)).toContainText(balance);
  }

  await start('Deposit', '250.50');
  await page.getByRole('button', { name: 'Get a quote' }).click();
  await world.confirm(page);
  await expect(page.getByText('Follow its instructions below.')).toBeVisible();
  const link = page.getByRole('link', { name: 'Pay at pay.sandbox.test' });
  await expect(link).toHaveAttribute('href', /^https:\/\/pay\.sandbox\.test\//);
  await expectAccessible(page);
  pfi.act();
  await finish('$1,250.50');

  await start('Withdraw', '50');
  await page.getByLabel('Account holder').fill('Ada Okafor');
  await page.getByLabel('Account type').selectOption('Savings');
  await page.getByLabel('Routing number').fill('123456789');
  await page.getByLabel('Account number').fill('55554444');
  await page.getByRole('button', { name: 'Get a quote' }).click();
  await world.confirm(page);
  await finish('$1,200.50');
});

test('a card pays a new contact, and its security code is not offered again', async () => {
  const pfi = world.pfi('final');
  const page = await world.wallet.dashboard();
  const card = { 'Card number': '5555 5555 5555 4444', 'Expiry date': '12/30', 'Security code': '7391' };
  const fields = { 'Account holder': 'Zoë Wanjiku', IBAN, 'Save as a contact': LONG_NAME, ...card };
  const order = { pfiDid: pfi.did, amount: '30', payoutCurrency: 'EUR', from: 'Debit card', fields };
  const id = await askForQuote(page, order);
  await world.confirm(page);
  await expectStage(page, 'Completed');
  expect(received(pfi, id, 'rfq')[0].privateData.payin.paymentDetails.cvv).toBe('7391');
  await expectAccessible(page);

  await page.getByRole('link', { name: 'Send again' }).click();
  await page.getByRole('button', { name: ': Debit card to ' }).click();
  await expect(page.getByLabel('Card number')).toHaveValue('5555555555554444');
  await expect(page.getByLabel('Security code')).toHaveValue('');
  await expectAccessible(page);

  await goTo(page, '/send');
  await expect(page.getByRole('list', { name: 'Contacts' })).toContainText(LONG_NAME);
  await expectAccessible(page);
  await page.getByRole('link', { name: /^Pay =Zoë/ }).click();
  await page.getByLabel('Amount', { exact: true }).fill('30');
  await offersOn(page).first().getByRole('button').click();
  await expect(page.getByLabel('IBAN')).toHaveValue(IBAN);
});

test('the history is searched, and saved as CSV and as a receipt', async () => {
  const page = await world.wallet.dashboard('/activity');
  await expect(paymentsOn(page)).toHaveCount(3);
  await expectAccessible(page);
  await page.getByLabel('Search payments').fill('ZOE 32,00');
  await expect(paymentsOn(page)).toHaveCount(1);
  const [, row, end] = (await download(page, 'Export CSV')).split('\r\n');
  expect(row).toContain(`,completed,Baobab Play Money,'${LONG_NAME},30,2,32,USD,27.9,EUR,`);
  expect(end).toBe('');

  await paymentsOn(page).getByRole('link').click();
  const receipt = await download(page, 'Save receipt');
  const kinds = JSON.parse(receipt).messages.map(({ metadata }) => metadata.kind);
  expect(kinds.join(' ')).toMatch(/^rfq quote order orderinstructions (orderstatus )+close$/);
  expect(receipt).not.toMatch(/5555555555554444|"7391"|"salt"/);
});

test('the popup shows balances and recent payments in 360 pixels', async () => {
  const popup = await world.wallet.context.newPage();
  await popup.setViewportSize({ width: 360, height: 600 });
  await popup.goto(`${world.wallet.extensionUrl}/popup.html`);
  await expect(popup.getByRole('list', { name: 'Balances' })).toContainText('$1,200.50');
  await expect(popup.getByRole('list', { name: 'Recent payments' })).toContainText('$32.00');
  expect(await popup.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await expectAccessible(popup);
});

test('the wallet PIN confirms, and the provider’s reason for refusing is shown', async () => {
  const page = await world.wallet.dashboard('/settings');
  await page.getByRole('button', { name: /^Set .*PIN/ }).click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel(/password/i).fill(world.wallet.password);
  for (const field of await dialog.getByLabel('PIN').all()) await field.fill('739184');
  await dialog.getByRole('button', { name: 'Save' }).click();
  await dialog.waitFor({ state: 'hidden' });

  const { page: payment } = await world.ask(world.pfi('legacy'), '5000');
  await confirmQuote(payment, '739184');
  await expect(payment.getByRole('alert')).toContainText(
    'Nothing was paid. The provider says: Your balance is below 5001 USD.',
  );
  await expectAccessible(payment);
});

test('a second device has the history and the contacts while both providers are down', async () => {
  await world.wallet.synced();
  for (const pfi of world.sandbox.pfis) pfi.act({ down: true });
  const second = await launch({ sandbox: world.sandbox, phrase: world.wallet.phrase, providers: false });
  try {
    await second.synced();
    const page = await second.dashboard('/activity');
    await expect(paymentsOn(page)).toHaveText([/Failed/, /=Zoë.*\$32\.00/, /\$50\.00/, /Deposit/]);
    await expect(page.getByText('could not be checked for other payments')).toHaveCount(2);
    await expectAccessible(page);
    await goTo(page, '/send');
    await expect(page.getByRole('list', { name: 'Contacts' })).toContainText(LONG_NAME);
  } finally {
    await second.close();
  }
});

test('a contact and a provider are removed, and their payments stay', async () => {
  const page = await world.wallet.dashboard('/send');
  async function remove(name) {
    const button = page.getByRole('button', { name: `Remove ${name}` });
    await button.click();
    await page.getByRole('dialog').getByRole('button', { name: 'Remove', exact: true }).click();
    await page.getByRole('dialog').waitFor({ state: 'hidden' });
    await expect(button).toHaveCount(0);
  }
  await remove(LONG_NAME);
  await goTo(page, '/providers');
  await remove(world.pfi('final').name);
  await goTo(page, '/activity');
  await expect(paymentsOn(page)).toHaveCount(4);
});
