import { expect } from '@playwright/test';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { sharedWallet } from '../prompts/support.ts';
import { IBAN, received, signal } from './support.ts';

const world = sharedWallet({ providers: true });
const pfis = () => world.wallet.sandbox.pfis;
const orders = () =>
  pfis().flatMap((pfi) => pfi.received.filter(({ metadata }) => metadata.kind === 'order'));

const EUROS = {
  payoutCurrency: 'EUR',
  amount: '20',
  payout: { kind: 'SEPA', paymentDetails: { accountHolder: 'Corner Shop', iban: IBAN } },
};

async function shopAsks(options) {
  const site = await world.connectedSite();
  await site.page.evaluate((given) => ask(web5.tbdex.pay(given)), options);
  return site;
}

async function promptAtQuote() {
  const prompt = await nextPrompt(world.wallet.context);
  await prompt.getByRole('button', { name: 'Choose Baobab Play Money: Your balance' }).click();
  await prompt.getByRole('button', { name: 'Get a quote' }).click();
  await prompt.getByRole('timer').waitFor();
  return prompt;
}

async function pressPay(prompt) {
  await prompt.getByLabel('Wallet password').fill(world.wallet.password);
  await prompt.getByRole('button', { name: /^Pay \$/ }).click();
}

test.afterEach(() => {
  for (const pfi of pfis()) pfi.act();
});

test('the kit approves a filled-in payment at the best offer, and the site learns only its id', async () => {
  const site = await shopAsks(EUROS);
  const { origin, text } = await world.wallet.approve();
  expect(origin).toBe(site.origin);
  for (const shown of ['$20.25', '€18.60', 'Baobab', IBAN]) expect(text).toContain(shown);
  const [{ value }] = await site.outcomes();
  expect(value).toEqual({
    exchangeId: expect.stringMatching(/^rfq_/),
    status: expect.stringMatching(/^(ordered|completed)$/),
  });
  expect(received(pfis()[1], value.exchangeId, 'order')).toHaveLength(1);
});

test('a locked wallet pays through the provider that the site names', async () => {
  const site = await world.connectedSite();
  await world.wallet.lock();
  const payout = { kind: 'MOMO_MPESA', paymentDetails: { phoneNumber: '254712345678' } };
  const options = {
    pfiDid: pfis()[0].did,
    payinCurrency: 'USD',
    payoutCurrency: 'KES',
    amount: '10',
    payout,
  };
  await site.page.evaluate((given) => ask(web5.tbdex.pay(given)), options);
  await world.wallet.approve();
  const [{ value }] = await site.outcomes();
  expect(received(pfis()[0], value.exchangeId, 'order')).toHaveLength(1);
});

test('no order is placed without the password, and rejecting withdraws the quote', async () => {
  const before = orders().length;
  const site = await shopAsks(EUROS);
  const offers = await nextPrompt(world.wallet.context);
  await expect(offers.getByRole('listitem')).toHaveCount(3);
  await expectAccessible(offers);
  const prompt = await promptAtQuote();
  await prompt.setViewportSize({ width: 420, height: 680 });
  for (const vital of [prompt.getByText(IBAN), prompt.getByLabel('Wallet password')]) {
    await expect(vital).toBeInViewport({ ratio: 1 });
  }
  await expectAccessible(prompt);
  await expect(prompt.getByRole('button', { name: 'Pay $20.25' })).toBeDisabled();
  await prompt.getByLabel('Wallet password').fill('not the password');
  await prompt.getByRole('button', { name: 'Pay $20.25' }).click();
  await expect(prompt.getByRole('alert')).toContainText(/password/i);
  await world.wallet.reject();
  expect(await site.outcomes()).toEqual([{ code: 'rejected' }]);
  await expect.poll(() => pfis()[1].received.at(-1).metadata.kind).toBe('cancel');
  expect(orders()).toHaveLength(before);
});

test('the site hears of an order although the worker stopped, its reply was lost and the prompt was closed', async () => {
  const before = orders().length;
  const site = await shopAsks(EUROS);
  const prompt = await promptAtQuote();
  const [arrived, closed] = [signal(), signal()];
  const meanwhile = () => {
    arrived.give();
    return closed.given;
  };
  pfis()[1].act({ lose: { kind: 'order', part: 'reply', meanwhile } });
  await prompt.getByLabel('Wallet password').fill(world.wallet.password);
  await prompt.getByRole('button', { name: 'Pay $20.25' }).click();
  await arrived.given;
  await prompt.close();
  await world.wallet.killWorker();
  closed.give();
  const [{ value }] = await site.outcomes();
  expect(orders().slice(before)).toMatchObject([{ metadata: { exchangeId: value.exchangeId } }]);
});

test('the kit says why it cannot approve a payment', async () => {
  const site = await shopAsks({ ...EUROS, payout: undefined });
  await expect(world.wallet.approve()).rejects.toThrow('lacks details');
  await expectAccessible(await nextPrompt(world.wallet.context));
  await world.wallet.reject();
  await site.outcomes();

  pfis()[1].act({ quote: 'otherAmount' });
  await site.page.evaluate((given) => ask(web5.tbdex.pay(given)), EUROS);
  await expect(world.wallet.approve()).rejects.toThrow('another amount');
  await world.wallet.reject();
  expect(await site.outcomes()).toEqual([{ code: 'rejected' }]);
});

test('a deposit to the user’s own balance is not offered as a way to pay the site’s recipient', async () => {
  const payout = { paymentDetails: { accountHolder: 'Corner Shop' } };
  const site = await shopAsks({ payoutCurrency: 'USD', amount: '20', payout });
  const prompt = await nextPrompt(world.wallet.context);
  await expect(prompt.getByRole('listitem')).toHaveText([/Withdraw dollars/, /Withdraw dollars/]);
  await world.wallet.reject();
  await site.outcomes();
});

test('what the site gave stays fixed, and the prompt shows how to pay', async () => {
  pfis()[1].act({ paused: true });
  const site = await shopAsks({ ...EUROS, payinCurrency: 'USD', amount: '10.999' });
  expect(await site.outcomes()).toEqual([{ code: 'invalidRequest' }]);
  const options = {
    payinCurrency: 'usd',
    payoutCurrency: 'eur',
    amount: '21',
    payout: { paymentDetails: { iban: IBAN } },
  };
  await site.page.evaluate((given) => ask(web5.tbdex.pay(given)), options);
  const prompt = await nextPrompt(world.wallet.context);
  await prompt.getByRole('button', { name: 'Choose Baobab Play Money: Debit card' }).click();
  await expect(prompt.getByText(IBAN, { exact: true })).toBeVisible();
  await expect(prompt.getByLabel(/IBAN|contact|Pay by name/)).toHaveCount(0);
  const typed = {
    'Account holder': 'Corner Shop',
    'Card number': '5555555555554444',
    'Expiry date': '12/30',
    'Security code': '739',
  };
  for (const [label, text] of Object.entries(typed)) await prompt.getByLabel(label).fill(text);
  await expectAccessible(prompt);
  await prompt.getByRole('button', { name: 'Get a quote' }).click();
  await pressPay(prompt);
  await expect(prompt.getByRole('heading', { name: 'Waiting for you to pay' })).toBeVisible();
  await expect(prompt.getByRole('link', { name: 'Pay at pay.sandbox.test' })).toBeVisible();
  await expectAccessible(prompt);
  await prompt.getByRole('button', { name: 'Close' }).click();
  const { value } = (await site.outcomes()).at(-1);
  expect(received(pfis()[1], value.exchangeId, 'rfq')[0].privateData.payout.paymentDetails.iban).toBe(IBAN);
});

test('an order whose request was lost can be stopped, and one that arrived says that it is too late', async () => {
  const before = orders().length;
  const site = await shopAsks(EUROS);
  let prompt = await promptAtQuote();
  pfis()[1].act({ lose: { kind: 'order', part: 'request' } });
  await pressPay(prompt);
  await prompt.getByRole('button', { name: 'Stop if not yet placed' }).click();
  await expect(prompt.getByText('The order will not be sent again.')).toBeVisible();
  await expect(prompt.getByRole('button')).toHaveText(['Close']);
  await prompt.getByRole('button', { name: 'Close' }).click();
  expect(await site.outcomes()).toEqual([{ code: 'rejected' }]);
  expect(orders()).toHaveLength(before);

  await site.page.evaluate((given) => ask(web5.tbdex.pay(given)), EUROS);
  prompt = await promptAtQuote();
  const stopped = signal();
  pfis()[1].act({ lose: { kind: 'order', part: 'reply', meanwhile: () => stopped.given } });
  await pressPay(prompt);
  await prompt.getByRole('button', { name: 'Stop if not yet placed' }).click();
  stopped.give();
  await expect(prompt.getByText('Your cancellation came too late.')).toBeVisible();
  await prompt.getByRole('button', { name: 'Close' }).click();
  expect((await site.outcomes()).at(-1).value.exchangeId).toBe(orders().at(-1).metadata.exchangeId);
});
