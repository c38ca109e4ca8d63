import type { Locator, Page } from 'playwright-core';
import { goTo } from './navigation.ts';

export interface SetUp {
  password: string;
  /** Restores from this text, entered as given. */
  phrase?: string;
  relayUrl: string;
  serverUrl?: string;
}

const button = (page: Page, name: string): Locator => page.getByRole('button', { name, exact: true });
const heading = (page: Page, name: string): Locator => page.getByRole('heading', { name, exact: true });
const unlocked = (page: Page): Locator => button(page, 'Lock the wallet');
const locked = (page: Page): Locator => heading(page, 'Unlock your wallet');

/** Waits for `next`, and rejects with the screen's own words where it shows an error first. */
async function reach(page: Page, next: Locator, scope: Page | Locator = page): Promise<void> {
  const alert = scope.getByRole('alert').first();
  await next.or(alert).first().waitFor();
  if (!(await next.first().isVisible())) throw new Error(await alert.innerText());
}

/** Waits for the dashboard to show one of its three faces. */
export async function walletState(dashboard: Page): Promise<'empty' | 'locked' | 'unlocked'> {
  await unlocked(dashboard)
    .or(dashboard.getByRole('heading', { level: 1 }))
    .first()
    .waitFor();
  if (await unlocked(dashboard).isVisible()) return 'unlocked';
  return (await locked(dashboard).isVisible()) ? 'locked' : 'empty';
}

export async function fillNewPassword(page: Page, password: string): Promise<void> {
  await page.getByLabel('New password').fill(password);
  await page.getByLabel('Repeat the password').fill(password);
}

export async function readShownPhrase(page: Page, scope?: Locator): Promise<string> {
  const words = page.getByRole('list', { name: 'Recovery phrase' }).locator('code');
  await reach(page, words, scope);
  return (await words.allTextContents()).join(' ');
}

export async function confirmPhrase(page: Page, phrase: string): Promise<void> {
  await button(page, 'I wrote them down').click();
  await heading(page, 'Confirm your recovery phrase').waitFor();
  for (const label of await page.getByText(/^Word \d+$/).allTextContents()) {
    const word = phrase.split(' ')[Number(label.replace('Word ', '')) - 1] ?? '';
    await page.getByLabel(label, { exact: true }).fill(word);
  }
  await button(page, 'Confirm').click();
}

async function createPhrase(page: Page, password: string): Promise<string> {
  await button(page, 'Create a new wallet').click();
  await fillNewPassword(page, password);
  await button(page, 'Continue').click();
  const phrase = await readShownPhrase(page);
  await confirmPhrase(page, phrase);
  return phrase;
}

async function enterPhrase(page: Page, phrase: string, password: string): Promise<string> {
  await button(page, 'Restore from a recovery phrase').click();
  await page.getByLabel('Recovery phrase').fill(phrase);
  await fillNewPassword(page, password);
  await button(page, 'Continue').click();
  return phrase;
}

export async function chooseServers(
  page: Page,
  addresses: Pick<SetUp, 'relayUrl' | 'serverUrl'>,
): Promise<void> {
  const server = page.getByLabel('Backup server (optional)');
  const relays = page.getByLabel('did:dht relays');
  await server.fill(addresses.serverUrl ?? '');
  if (!(await relays.isVisible())) await page.getByText('Advanced', { exact: true }).click();
  await relays.fill(addresses.relayUrl);
  await server.press('Enter');
}

/** Ends on the unlocked dashboard, and resolves the phrase. */
export async function setUpWallet(
  dashboard: Page,
  { password, phrase, ...addresses }: SetUp,
): Promise<string> {
  const words =
    phrase === undefined
      ? await createPhrase(dashboard, password)
      : await enterPhrase(dashboard, phrase, password);
  await reach(dashboard, dashboard.getByLabel('Backup server (optional)'));
  await chooseServers(dashboard, addresses);
  const goOn = button(dashboard, 'Go on without data');
  await reach(dashboard, unlocked(dashboard).or(goOn));
  if (await goOn.isVisible()) await goOn.click();
  await reach(dashboard, unlocked(dashboard));
  return words;
}

export async function lockWallet(dashboard: Page): Promise<void> {
  await unlocked(dashboard).click();
  await locked(dashboard).waitFor();
}

/** Submits the unlock screen of any wallet page, and does not wait: a prompt may close at once. */
export async function submitPassword(page: Page, password: string): Promise<void> {
  await page.getByLabel(/^Password/).fill(password);
  await button(page, 'Unlock').click();
}

/** Rejects with the screen's message when the password is wrong. */
export async function unlockWallet(dashboard: Page, password: string): Promise<void> {
  await submitPassword(dashboard, password);
  // The field is emptied on a failure, which tells a new message from the one before it.
  await dashboard.waitForFunction(() => !document.querySelector<HTMLInputElement>('[type=password]')?.value);
  await reach(dashboard, unlocked(dashboard));
}

export async function revealPhrase(dashboard: Page, password: string): Promise<string> {
  await goTo(dashboard, '/settings');
  await button(dashboard, 'Show phrase').click();
  const dialog = dashboard.getByRole('dialog');
  await dialog.getByLabel('Password').fill(password);
  await button(dashboard, 'Show the words').click();
  const phrase = await readShownPhrase(dashboard, dialog);
  await button(dashboard, 'Done').click();
  return phrase;
}
