// Amounts, generated forms and pay by name, in a German browser.
import { expect } from '@playwright/test';
import { addProviders, confirmQuote } from '../../../sdk/testing/payments.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { sharedWallet } from '../prompts/support.ts';
import { serveProvider } from './provider.ts';
import { button, lastRfqAt, openOffer } from './support.ts';

test.describe.configure({ mode: 'serial' });
const world = sharedWallet({ providers: true, server: false, locale: 'de-DE' });

const DEMANDING_FORM = {
  type: 'object',
  required: ['accountNumber', 'network', 'email', 'floor', 'address', 'reference'],
  properties: {
    accountNumber: { type: 'string', pattern: '^[A-Z]{2}[0-9]{6}$', description: 'Such as CH000001' },
    network: { enum: ['rtgs', '<b>instant</b>'] },
    email: { type: 'string', format: 'email', title: `<img src=x> E-mail ${'Wanjiku'.repeat(20)}` },
    floor: { type: 'integer', minimum: 1, maximum: 99 },
    address: { type: 'object', required: ['city'], properties: { city: { type: 'string', minLength: 3 } } },
    reference: { type: 'string', pattern: '^(a+)+$' },
    birthDate: { type: 'string', format: 'date' },
    isUrgent: { type: 'boolean' },
  },
};
const EXPLODING_FORM = {
  definitions: Object.fromEntries(
    Array.from({ length: 30 }, (_, n) => [n, { allOf: Array(10).fill({ $ref: `#/definitions/${n + 1}` }) }]),
  ),
  $ref: '#/definitions/0',
};

let provider;
const legacy = () => world.wallet.sandbox.pfis.find(({ dialect }) => dialect === 'legacy');
const openAt = (payoutKind) =>
  openOffer(world.wallet, { pfiDid: provider.did, payoutCurrency: 'CHF', payoutKind }, 'Choose');

test.beforeAll(async () => {
  provider = await serveProvider('CHF', { DEMANDING: DEMANDING_FORM, EXPLODING: EXPLODING_FORM });
  const page = await world.wallet.dashboard();
  await addProviders(page, [provider.did]);
  await page.close();
});
test.afterAll(() => provider?.stop());

test('an amount is read as it is typed and shown back, and an ambiguous one gets a question', async () => {
  const page = await world.wallet.dashboard('/send?payinCurrency=USD&payoutCurrency=KES');
  const amount = page.getByLabel('Amount', { exact: true });
  const offers = page.getByRole('list', { name: 'Offers' });
  for (const typed of ['1,234.50', '1.234,50', '1 234,50', '$ 1’234.5']) {
    await amount.clear();
    await expect(offers).toBeHidden();
    await amount.pressSequentially(typed);
    await expect(page.getByText('That is 1.234,50 $.')).toBeVisible();
    await expect(amount).toHaveValue(typed);
  }
  await amount.fill('12x');
  await expect(page.getByRole('alert')).toHaveText('Write it in digits, like 1.234,50.');
  await expect(offers).toBeHidden();

  await amount.fill('1.250');
  await expect(page.getByRole('group', { name: 'Which amount do you mean?' })).toBeVisible();
  await expect(offers).toBeHidden();
  await expectAccessible(page);
  await page.getByRole('radio', { name: '1,25 $' }).check();
  await expect(page.getByText('That is 1,25 $.')).toBeVisible();
  await page.getByRole('radio', { name: '1.250,00 $' }).check();
  await expect(offers.getByRole('listitem').filter({ hasText: 'Debit card' })).toContainText('500,00 $');
  await expect(button(page, 'Debit card to')).toBeDisabled();

  await button(page, 'Choose Acacia Play Money: Your balance').click();
  await page.getByLabel('Phone number').fill('254 712 345 678');
  await button(page, 'Get a quote').click();
  await expect(page.getByRole('timer')).toBeVisible();
  expect(lastRfqAt(legacy()).data.payin.amount).toBe('1250');
});

test('a generated form names each fault, outlasts a hostile pattern, and sends tidy values', async () => {
  const page = await openAt('DEMANDING');
  await button(page, 'Get a quote').click();
  await expect(page.getByRole('alert')).toHaveText(Array(6).fill(/^This is required/));
  await expect(page.getByLabel('Account number')).toBeFocused();

  const cases = [
    ['Account number', 'CH12', 'not in the form .* Such as CH000001', ' ch 123-456 '],
    ['<img src=x> E-mail', 'amina', 'Enter an e', 'amina@example.org'],
    ['Floor', '100', 'Enter 99 or less', '7'],
    ['City', 'X', 'at least 3 characters', 'Zürich'],
    // RegExp would take 2 to the power of 500 steps.
    ['Reference', `${'a'.repeat(500)}!`, 'not in the form', 'aaa'],
  ];
  for (const [label, wrong, problem] of cases) {
    await page.getByLabel(label).fill(wrong);
    await expect(page.getByLabel(label)).toHaveAccessibleDescription(new RegExp(problem));
  }
  await expectAccessible(page);
  for (const [label, , , right] of cases) await page.getByLabel(label).fill(right);
  await page.getByLabel('Network').selectOption('<b>instant</b>');
  await page.getByLabel('Birth date').fill('2001-12-21');
  await page.getByLabel('Is urgent').check();
  await expect(page.getByText('Will be sent as CH123456')).toBeVisible();
  expect(provider.rfqs).toEqual([]);

  await button(page, 'Get a quote').click();
  await expect
    .poll(() => provider.rfqs[0]?.privateData.payout.paymentDetails)
    .toEqual({
      accountNumber: 'CH123456',
      network: '<b>instant</b>',
      email: 'amina@example.org',
      floor: 7,
      address: { city: 'Zürich' },
      reference: 'aaa',
      birthDate: '2001-12-21',
      isUrgent: true,
    });
});

test('a schema that multiplies itself is refused', async () => {
  const page = await openAt('EXPLODING');
  await expect(page.getByRole('alert')).toContainText("The provider's form cannot be used");
});

test('a name fills in its account, never leaves it to another name, and is paid by card', async () => {
  const { domain } = world.wallet.sandbox.names;
  const page = await openOffer(world.wallet, { payoutCurrency: 'KES' }, 'Debit card to');
  const phone = page.getByLabel('Phone number');
  async function lookUp(name) {
    await page.getByLabel('Pay by name').fill(name);
    await page.keyboard.press('Enter');
  }
  for (const [name, problem] of [
    [`diego@${domain}`, 'has no address that this offer can pay'],
    [`nobody@${domain}`, 'knows nobody named nobody'],
    ['amina', 'Write the name like'],
  ]) {
    await lookUp(`amina@${domain}`);
    await expect(phone).toHaveValue('254712345678');
    await lookUp(name);
    await expect(page.getByText(problem)).toBeVisible();
    await expect(phone).toHaveValue('');
  }
  await lookUp(` @Amina/${domain} `);
  await expect(page.getByText(`Found amina@${domain}`)).toBeVisible();
  await page.getByLabel('Card number').fill('4242 4242 4242 4242');
  await page.getByLabel('Expiry date').fill('12/30');
  await page.getByLabel('Security code').fill('7391');
  await expect(page.getByLabel('Security code')).toHaveAccessibleDescription('Never saved');
  await expectAccessible(page);

  await button(page, 'Get a quote').click();
  await expect(page.getByRole('timer')).toBeVisible();
  await expect(page.getByText(`amina@${domain}`).first()).toBeVisible();
  await confirmQuote(page, world.wallet.password);
  await expect(page.getByText('Completed', { exact: true })).toBeVisible();
  expect(lastRfqAt(legacy()).privateData).toMatchObject({
    payin: { paymentDetails: { cvv: '7391' } },
    payout: { paymentDetails: { phoneNumber: '254712345678' } },
  });
  const storage = await page.evaluate(() =>
    Promise.all([chrome.storage.session.get(), chrome.storage.local.get()]),
  );
  expect(JSON.stringify(storage)).not.toContain('"7391"');

  await page.getByRole('link', { name: 'Send again' }).click();
  await button(page, 'Debit card to').click();
  await expect(page.getByLabel('Card number')).toHaveValue('4242424242424242');
  await expect(page.getByLabel('Security code')).toHaveValue('');
});
