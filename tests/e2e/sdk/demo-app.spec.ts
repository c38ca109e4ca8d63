import { expect } from 'bearer-wallet/testing/playwright';
import { openNotesApp } from '../../../sdk/testing/notes-app.ts';
import { expectAccessible } from '../../support/e2e.ts';
import { test } from './support.ts';

test.use({ walletOptions: { providers: false, server: false } });

test('the demo app keeps a draft, and always has a way on', async ({ wallet, sandbox }) => {
  const app = await openNotesApp(wallet.context, sandbox.dappUrl);
  const { page } = app;
  await app.askToConnect();
  await wallet.approve({ without: ['query'] });
  await expect(page.getByText('may not list your notes')).toBeVisible();
  await expect(page.getByText('No notes yet')).toBeHidden();
  const elsewhere = await openNotesApp(wallet.context, sandbox.dappUrl);
  await page.getByRole('button', { name: 'Ask for access' }).click();
  await wallet.approve();
  await expect(elsewhere.page.getByText('No notes yet')).toBeVisible();

  await app.add('Milk');
  await app.note('Milk').getByRole('button', { name: 'Edit' }).click();
  await page.getByLabel('Note text').fill('My draft');
  await elsewhere.edit('Milk', 'Oat milk');
  await expect(page.getByText('changed elsewhere to “Oat milk”')).toBeVisible();
  await expect(page.getByLabel('Note text')).toBeFocused();
  await elsewhere.remove('Oat milk');
  await expect(page.getByText('deleted elsewhere')).toBeVisible();
  await expect(page.getByLabel('Note text')).toHaveValue('My draft');
  await page.getByRole('button', { name: 'Save' }).click();
  await elsewhere.note('My draft').waitFor();
  await elsewhere.page.close();

  await wallet.lock();
  await expect(page.getByText('Your wallet is locked.')).toBeVisible();
  await page.reload();
  await (await wallet.nextPrompt()).close();
  await page.getByRole('button', { name: 'Unlock wallet' }).waitFor();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Unlock wallet' }).click();
  await wallet.approve();
  await app.note('My draft').waitFor();
  await expect(page.getByText('Your wallet is locked.')).toBeHidden();
});
