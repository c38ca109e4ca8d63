import type { Locator, Page } from 'playwright-core';

/** What to choose in a prompt. What is left out stays as the prompt offers it. */
export interface ApproveOptions {
  /** The DID or the name of one of the wallet's identities. */
  identity?: string;
  /** The permissions to untick, for every protocol and schema. */
  without?: ('read' | 'write' | 'delete' | 'query' | 'subscribe' | 'publish')[];
  /** How long the connection lasts: while the tab is open, a day, 30 days, or until it is revoked. */
  duration?: 'visit' | 'day' | 'month' | 'forever';
  /** The transaction code of a credential offer. */
  code?: string;
}

const LABELS = {
  read: 'Read',
  write: 'Write',
  delete: 'Delete',
  query: 'Search',
  subscribe: 'Watch',
  publish: 'Publish records',
};

async function select(list: Locator, what: string, wanted: string): Promise<void> {
  if ((await list.count()) === 0) throw new Error(`This prompt offers no choice of ${what}.`);
  const offered = await list
    .locator('option')
    .evaluateAll((options: HTMLOptionElement[]) => options.map(({ value, label }) => ({ value, label })));
  const option = offered.find(({ value, label }) => value === wanted || label === wanted);
  if (!option) {
    const labels = offered.map(({ label }) => label).join(', ');
    throw new Error(`This prompt offers no ${what} "${wanted}". It offers: ${labels}.`);
  }
  await list.selectOption(option.value);
}

/** Throws for a choice that the prompt does not offer, so that a test never passes on other terms. */
export async function choose(
  page: Page,
  { identity, without = [], duration, code }: ApproveOptions,
): Promise<void> {
  const list = (name: string): Locator => page.getByRole('combobox', { name, exact: true });
  if (identity !== undefined) await select(list('Identity'), 'identity', identity);
  if (duration !== undefined) await select(list('For how long'), 'duration', duration);
  if (code !== undefined) {
    const field = page.locator('[data-transaction-code]');
    if ((await field.count()) === 0) throw new Error('This prompt asks for no code.');
    await field.fill(code);
  }
  for (const permission of without) {
    if (!Object.hasOwn(LABELS, permission)) throw new Error(`There is no permission "${permission}".`);
    const boxes = await page.getByRole('checkbox', { name: new RegExp(`^${LABELS[permission]}`) }).all();
    if (boxes.length === 0) throw new Error(`This prompt does not ask for "${permission}".`);
    for (const box of boxes) await box.uncheck();
  }
}
