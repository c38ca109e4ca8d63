import type { BrowserContext, Locator, Page } from 'playwright-core';

/** The demo dapp, as its user works it. */
export interface NotesApp {
  page: Page;
  /** Resolves the PIN that the dapp shows. */
  askToConnect(): Promise<string>;
  note(text: string): Locator;
  add(text: string): Promise<void>;
  edit(text: string, newText: string): Promise<void>;
  remove(text: string): Promise<void>;
}

export async function openNotesApp(context: BrowserContext, dappUrl: string): Promise<NotesApp> {
  const page = await context.newPage();
  await page.goto(dappUrl);
  const note = (text: string): Locator =>
    page.getByRole('listitem').filter({ has: page.locator('p').getByText(text, { exact: true }) });
  return {
    page,
    note,
    async askToConnect() {
      await page.getByRole('button', { name: 'Connect wallet' }).click();
      await page.getByTestId('pin').waitFor();
      return page.getByTestId('pin').innerText();
    },
    async add(text) {
      await page.getByLabel('New note').fill(text);
      await page.getByRole('button', { name: 'Add note' }).click();
      await note(text).waitFor();
      await page.locator('#composer:not([aria-busy])').waitFor();
    },
    async edit(text, newText) {
      await note(text).getByRole('button', { name: 'Edit' }).click();
      await note(text).getByLabel('Note text').fill(newText);
      await note(text).getByRole('button', { name: 'Save' }).click();
      await note(newText).waitFor();
    },
    async remove(text) {
      await note(text).getByRole('button', { name: 'Delete' }).click();
      await note(text).waitFor({ state: 'detached' });
    },
  };
}
