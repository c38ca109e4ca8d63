import type { Locator, Page } from 'playwright-core';
import { goTo } from './navigation.ts';

const providerCard = (dashboard: Page, did: string): Locator =>
  dashboard.locator('section').filter({ has: dashboard.locator('code', { hasText: did }) });

/** Also succeeds for those that the wallet already has. */
export async function addProviders(dashboard: Page, dids: string[]): Promise<void> {
  await goTo(dashboard, `/providers?${new URLSearchParams(dids.map((did) => ['add', did]))}`);
  const add = dashboard.getByRole('button', { name: /^Add (this provider|these providers)$/ });
  const added = Promise.all(dids.map((did) => providerCard(dashboard, did).waitFor()));
  // In a restored wallet they may arrive by sync, and the button then goes away unclicked.
  await Promise.race([added, add.click().then(() => added)]);
}

/** The dollar balance at a provider, as the Providers screen shows it, once it is not `other`. */
async function readBalance(dashboard: Page, pfiDid: string, other?: string): Promise<string> {
  await goTo(dashboard, '/providers');
  const balance = providerCard(dashboard, pfiDid).locator('[data-balance=USD]');
  return (await balance.filter(other ? { hasNotText: other } : {}).textContent()) ?? '';
}

export interface QuoteOrder {
  pfiDid: string;
  amount: string;
  payoutCurrency: string;
  /** The name of the payin method. */
  from?: string;
  /** The form's labels, with what to type. */
  fields: Record<string, string>;
}

/** Goes through the Send screen, and resolves the id of the exchange whose screen it ends on. */
export async function askForQuote(dashboard: Page, order: QuoteOrder): Promise<string> {
  const { pfiDid, amount, payoutCurrency, from = 'Your balance', fields } = order;
  await goTo(dashboard, `/send?${new URLSearchParams({ pfiDid })}`);
  await dashboard.getByLabel('Amount', { exact: true }).fill(amount);
  await dashboard.getByLabel('It arrives in').selectOption(payoutCurrency);
  await dashboard.getByRole('button', { name: `: ${from} to ` }).click();
  for (const [label, text] of Object.entries(fields)) await dashboard.getByLabel(label).fill(text);
  await dashboard.getByRole('button', { name: 'Get a quote' }).click();
  await dashboard.waitForURL(/#\/activity\/./);
  return dashboard.url().replace(/.*\//, '');
}

export async function confirmQuote(dashboard: Page, password: string): Promise<void> {
  await dashboard.getByLabel(/^Wallet (PIN or )?password$/).fill(password);
  await dashboard.getByRole('button', { name: /^Pay / }).click();
}

/** Sends 25 play dollars to a euro account, and resolves the balance before and after. */
export async function makeDemoPayment(
  dashboard: Page,
  { pfi, password, onStep }: { pfi: { did: string }; password: string; onStep?(step: string): unknown },
): Promise<{ before: string; after: string }> {
  const before = await readBalance(dashboard, pfi.did);
  const fields = { 'Account holder': 'Sandbox Recipient', IBAN: 'DE89370400440532013000' };
  await askForQuote(dashboard, { pfiDid: pfi.did, amount: '25', payoutCurrency: 'EUR', fields });
  await dashboard.getByRole('timer').waitFor();
  const [total, arrives] = await dashboard.getByRole('definition').allTextContents();
  await onStep?.(`The provider quoted ${arrives} for ${total}`);
  await confirmQuote(dashboard, password);
  await dashboard.getByText('The provider closed the exchange').waitFor();
  await dashboard.getByText('Completed', { exact: true }).waitFor();
  await onStep?.('The order was followed to its close');
  return { before, after: await readBalance(dashboard, pfi.did, before) };
}
