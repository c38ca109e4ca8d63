import { expect } from '@playwright/test';
import { confirmQuote } from '../../../sdk/testing/payments.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { DIALECTS, EURO_FEE, expectStage, IBAN, payButton, payingWallet, received } from './support.ts';

const world = payingWallet();
const progress = (page) => page.getByRole('list', { name: 'Progress' });

for (const dialect of DIALECTS) {
  test.describe(`with the ${dialect} provider`, () => {
    test('a payment needs the password, and is followed to its close', async () => {
      const pfi = world.pfi(dialect);
      const before = world.balance(pfi);
      pfi.act({ earlyErrors: 2 });
      const { page, id } = await world.ask(pfi, '100');
      await expect(page.getByRole('timer')).toHaveText(/^For [45]:\d\d$/);
      const amounts = { legacy: ['$101.00', '€92.00'], final: ['$100.25', '€93.00'] }[dialect];
      expect((await page.getByRole('definition').allTextContents()).slice(0, 2)).toEqual(amounts);
      await expectAccessible(page);

      await confirmQuote(page, 'not the password');
      await expect(page.getByRole('alert')).toContainText(/password/i);
      expect(received(pfi, id, 'order')).toEqual([]);

      await world.confirm(page);
      await expect(progress(page)).toContainText('The provider closed the exchange');
      await expectStage(page, 'Completed');
      expect(world.balance(pfi)).toBe(before - 100 - EURO_FEE[dialect]);
      const [{ data, privateData }] = received(pfi, id, 'rfq');
      expect(privateData.payout.paymentDetails.iban).toBe(IBAN);
      expect(JSON.stringify(data)).not.toContain(IBAN);
    });

    test('a quote is cancelled', async () => {
      const pfi = world.pfi(dialect);
      const { page, id } = await world.ask(pfi, '11');
      await payButton(page).waitFor();
      await page.getByRole('button', { name: 'Cancel payment' }).click();
      await expect(page.getByText('This payment was cancelled. Nothing was paid.')).toBeVisible();
      await expect.poll(() => received(pfi, id, dialect === 'final' ? 'cancel' : 'close')).toHaveLength(1);
      await expect(payButton(page)).toBeHidden();
    });

    test('an expired quote cannot be ordered, and leads to a new one', async () => {
      const pfi = world.pfi(dialect);
      pfi.act({ quoteSeconds: 2 });
      const { page, id } = await world.ask(pfi, '12');
      await expect(page.getByText('This quote has expired. Nothing was paid.')).toBeVisible();
      await expect(payButton(page)).toBeHidden();

      pfi.act({ quote: 'worse' });
      await page.getByRole('link', { name: 'Get a new quote' }).click();
      await page.getByRole('button', { name: `Choose ${pfi.name}: Your balance` }).click();
      await expect(page.getByLabel('IBAN')).toHaveValue(IBAN);
      await page.getByRole('button', { name: 'Get a quote' }).click();
      await expect(page.getByText(/worse than the offer, which promised €11\.(04|16)/)).toBeVisible();
      await expect(payButton(page)).toBeVisible();
      expect(page.url()).not.toContain(id);
    });

    test('a failed payout is refunded', async () => {
      const pfi = world.pfi(dialect);
      const before = world.balance(pfi);
      pfi.act({ refund: true });
      const { page } = await world.ask(pfi, '13');
      await world.confirm(page);
      await expectStage(page, 'Refunded');
      await expect(progress(page)).toContainText(/The payout failed.*The refund arrived.*money went back/);
      expect(world.balance(pfi)).toBe(before);
      await expectAccessible(page);
    });

    test('nothing is ordered while it is down, and an order outlasts its outage', async () => {
      const pfi = world.pfi(dialect);
      const { page, id } = await world.ask(pfi, '14');
      await payButton(page).waitFor();
      pfi.act({ down: true });
      await world.confirm(page);
      await expect(page.getByRole('alert')).toContainText(/Nothing was ordered\. .* could not be reached/);

      pfi.act({ paused: true });
      await world.confirm(page);
      await expectStage(page, 'On its way');
      pfi.act({ down: true });
      await expect(page.getByText(/could not be reached\. The wallet keeps trying/)).toBeVisible();
      pfi.act();
      await expectStage(page, 'Completed');
      expect(received(pfi, id, 'order')).toHaveLength(1);
    });

    test('a forged quote is never shown', async () => {
      const pfi = world.pfi(dialect);
      pfi.act({ quote: 'forged' });
      const { page } = await world.ask(pfi, '15');
      await expect(page.getByRole('alert')).toContainText('The signature is not valid.');
      await expectStage(page, 'Quote refused');
      await expect(payButton(page)).toBeHidden();
      await expect(page.getByRole('main')).not.toContainText('€');
      await expectAccessible(page);
    });
  });
}

test('an order is cancelled where the offering allows it', async () => {
  const pfi = world.pfi('final');
  const before = world.balance(pfi);
  pfi.act({ paused: true });
  const { page } = await world.ask(pfi, '16');
  await world.confirm(page);
  await expectStage(page, 'On its way');
  await page.getByRole('button', { name: 'Cancel payment' }).click();
  await page.getByRole('button', { name: 'Ask to cancel' }).click();
  await expectStage(page, 'Refunded');
  expect(world.balance(pfi)).toBe(before);
});

for (const [quote, reason] of [
  ['otherAmount', 'It is for another amount than you asked for.'],
  ['otherCurrency', 'another currency than you chose.'],
]) {
  test(`a signed quote with ${quote} cannot be ordered`, async () => {
    const pfi = world.pfi('final');
    pfi.act({ quote });
    const { page } = await world.ask(pfi, '17');
    await expect(page.getByRole('alert')).toContainText(reason);
    await expect(payButton(page)).toBeHidden();
  });
}
