import { expect } from '@playwright/test';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { askForQuote } from '../../../sdk/testing/payments.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { download, expectStage, IBAN, payButton, payingWallet, received } from './support.ts';

const world = payingWallet({ server: false });
const OTHER_IBAN = 'FR1420041010050500013M02606';

test('a draft outlasts Back and a lock, its quote is edited, and its contact is not lost to a namesake', async () => {
  const pfi = world.pfi('final');
  const page = await world.wallet.dashboard();
  const press = (name) => page.getByRole('button', { name }).click();
  await press('Receive');
  await expect(page.getByRole('dialog')).toContainText('Other people cannot pay into this wallet');
  await page.keyboard.press('Escape');

  const fields = { 'Account holder': 'Amina Diallo', IBAN, Reference: 'Rent', 'Save as a contact': 'Amina' };
  const first = await askForQuote(page, { pfiDid: pfi.did, amount: '90', payoutCurrency: 'EUR', fields });
  await payButton(page).waitFor();
  await page.goBack();
  await expect(page.getByLabel('IBAN')).toHaveValue(IBAN);
  await page.getByLabel('Reference').fill('Rent for May');
  await world.wallet.lock();
  await expect(page.getByLabel('IBAN')).toBeHidden();
  await world.wallet.unlock();
  await page.bringToFront();
  await expect(page.getByLabel('Reference')).toHaveValue('Rent for May');

  await press('Get a quote');
  await page.getByRole('link', { name: 'Edit', exact: true }).click();
  await press('Back to offers');
  await page.getByLabel('Amount', { exact: true }).fill('100');
  await press(`Choose ${pfi.name}: Your balance`);
  await expect(page.getByLabel('Save as a contact')).toHaveValue('Amina');
  await press('Get a quote');
  await world.confirm(page);
  await expectStage(page, 'Completed');
  expect(received(pfi, first, 'cancel')).toHaveLength(1);
  expect(world.balance(pfi)).toBe(899.75);

  await goTo(page, '/send');
  await page.getByRole('link', { name: 'Pay Amina' }).click();
  await page.getByLabel('Amount', { exact: true }).fill('5');
  await press(`Choose ${pfi.name}: Your balance`);
  await expect(page.getByLabel('Reference')).toHaveValue('');
  await expect(page.getByText('To Amina')).toBeVisible();
  await page.getByLabel('IBAN').fill(OTHER_IBAN);
  await expect(page.getByText('To Amina')).toBeHidden();
  await page.getByLabel('Save as a contact').fill('amina');
  await press('Get a quote');
  await expect(page.getByRole('alert')).toContainText('“Amina” has another account');
  await expectAccessible(page);
  await page.getByLabel('Replace the account').check();
  await press('Get a quote');
  await payButton(page).waitFor();
  pfi.act({ httpServer2: true });
  await press('Cancel payment');
  await expect(page.getByText('This payment was cancelled. Nothing was paid.')).toBeVisible();
  await goTo(page, '/send');
  await expect(page.getByRole('list', { name: 'Contacts' })).toContainText(IBAN);

  await goTo(page, '/activity');
  const today = await page.evaluate(() => new Date().toLocaleDateString(undefined, { dateStyle: 'medium' }));
  await page.getByLabel('Search payments').fill(`$100.25 SEPA ${today}`);
  await expect(page.getByRole('list', { name: 'Payments' }).getByRole('listitem')).toHaveCount(1);
  expect(await download(page, 'Export CSV')).toContain(',payment,Your balance,SEPA transfer,0,yes,100.25,0,');
});
