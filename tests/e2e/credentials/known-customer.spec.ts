// From an offer that needs a Known Customer Credential, through its issuer, and back to the payment.
import { expect } from '@playwright/test';
import { confirmQuote } from '../../../sdk/testing/payments.ts';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import { askingFor, peerIssuer } from '../../support/credentials.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { sharedWallet } from '../prompts/support.ts';
import { button, lastRfqAt, openOffer } from './support.ts';

test.describe.configure({ mode: 'serial' });
const world = sharedWallet({ providers: true, server: false });

const PHONE = '254712345678';
const pfi = () => world.wallet.sandbox.pfis.find(({ dialect }) => dialect === 'final');
const issuer = () => world.wallet.sandbox.issuer;
const openShillings = () => openOffer(world.wallet, { payoutCurrency: 'KES' }, 'Choose Baobab');
const toShare = (page) => page.getByRole('region', { name: 'Credentials to share' });

/** Clicks the button that opens the issuer's form, and sends that form. */
async function sendForm(page, opener, { country = 'Kenya', answer = 'Submit' } = {}) {
  const opened = world.wallet.context.waitForEvent('page');
  await button(page, opener).click();
  const form = await opened;
  await form.getByLabel('Country of residence').selectOption(country);
  await button(form, answer).click();
  await expect(form.getByText('Thank you')).toBeVisible();
  await form.close();
}

async function quoteAndRevoke(page) {
  await button(page, 'Get a quote').click();
  await expect(page.getByRole('timer')).toBeVisible();
  const { claims } = lastRfqAt(pfi()).privateData;
  expect(claims).toHaveLength(1);
  issuer().revoke(claims[0]);
}

test('a failed check is shown, a passed one unlocks the offer, and what was typed is still there', async () => {
  const page = await openShillings();
  await expect(page.getByText('needs a credential that you do not have yet')).toBeVisible();
  await expect(button(page, 'Get a quote')).toBeDisabled();
  await page.getByLabel('Phone number').fill(PHONE);
  await expectAccessible(page);

  await sendForm(page, 'Verify my identity', { answer: 'Fail the check' });
  await expect(page.getByRole('alert')).toContainText('The identity check failed.');
  await expectAccessible(page);
  await button(page, 'Start over').click();
  await sendForm(page, 'Verify my identity');

  await expect(toShare(page)).toContainText(`${pfi().name} at ${new URL(pfi().url).host} will get`);
  await expect(toShare(page)).toContainText('Known customer credential');
  await expect(page.getByLabel('Phone number')).toHaveValue(PHONE);
  await expectAccessible(page);
  expect(lastRfqAt(pfi())).toBeUndefined();
  await quoteAndRevoke(page);
  await confirmQuote(page, world.wallet.password);
  await expect(page.getByText('Completed', { exact: true })).toBeVisible();
  await page.getByRole('link', { name: 'Credentials' }).click();
  await expect(page.getByRole('heading', { name: 'Shared with' }).locator('+ ul')).toContainText(pfi().name);
});

test('a slow review outlasts the page and the worker, and leads back to the chosen offer', async () => {
  issuer().conduct.reviewing = true;
  const first = await openShillings();
  await sendForm(first, 'Verify my identity', { country: 'Mexico' });
  await expect(first.getByText('The issuer is checking your details')).toBeVisible();
  await first.close();
  await world.wallet.killWorker();

  const page = await world.wallet.dashboard('/credentials');
  await expect(page.getByText('The issuer is checking your details')).toBeVisible();
  await expectAccessible(page);
  issuer().conduct.reviewing = false;
  await expect(page.getByText('Your credential has arrived')).toBeVisible();
  await expectAccessible(page);
  await page.getByRole('link', { name: 'Back to the payment' }).click();

  await expect(page.getByRole('region', { name: 'Chosen offer' })).toContainText('$25.00');
  await expect(toShare(page).getByText('MX', { exact: true })).toBeVisible();
  await page.getByLabel('Phone number').fill(PHONE);
  await quoteAndRevoke(page);
  await page.getByRole('link', { name: 'Credentials' }).click();
  await expect(page.getByText('Revoked', { exact: true })).toHaveCount(2);
  await expect(page.getByRole('link', { name: 'Back to the payment' })).toHaveCount(0);
});

test('in a site’s payment, the issuer gets a credential that it asks for only once the user has seen it', async () => {
  issuer().conduct.asksFor = askingFor('Passport');
  const site = await world.connectedSite();
  const passport = await (await peerIssuer()).issue(world.wallet.did, 'Passport');
  await site.page.evaluate((jwt) => ask(web5.vc.store(jwt)), passport);
  await world.wallet.approve();
  await site.outcomes();

  const payout = { paymentDetails: { phoneNumber: PHONE } };
  const request = { pfiDid: pfi().did, amount: '10', payinCurrency: 'USD', payoutCurrency: 'KES', payout };
  await site.page.evaluate((given) => ask(web5.tbdex.pay(given)), request);
  const prompt = await nextPrompt(world.wallet.context);
  await button(prompt, 'Choose').click();
  await button(prompt, 'Verify my identity').click();
  await expect(toShare(prompt)).toContainText('Passport');
  await expectAccessible(prompt);
  await sendForm(prompt, 'Share and continue');

  await expect(toShare(prompt)).toContainText('Known customer credential');
  await button(prompt, 'Get a quote').click();
  await expect(prompt.getByRole('timer')).toBeVisible();
  await world.wallet.approve();
  expect(await site.outcomes()).toMatchObject([{ value: { exchangeId: lastRfqAt(pfi()).metadata.id } }]);
  expect(lastRfqAt(pfi()).privateData.claims).toEqual([expect.not.stringContaining(passport)]);
});
