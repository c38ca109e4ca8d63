import { readFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { expectAccessible, expectProblem, test } from '../../support/e2e.ts';

let wallet;

test.afterAll(() => wallet?.close());

test('errors of pages reach a log that can be exported and cleared, also when locked or broken', async () => {
  wallet = await launch({ server: false, providers: false });
  const page = await wallet.dashboard('/settings');
  const button = (name) => page.getByRole('button', { name });
  const problems = page.getByRole('list', { name: 'Problems' });
  await expect(page.getByText('No problems logged')).toBeVisible();

  await test.step('an uncaught error shows a sentence, and is logged without its text', async () => {
    expectProblem('uncaught in a page');
    await page.evaluate(() => reportError(new RangeError('account 12345678')));
    await expect(page.getByRole('alert')).toContainText('unexpected error (RangeError). Try again.');
    await expect(problems).toContainText('RangeError: uncaught in a page');
    await expectAccessible(page);
    await button('Dismiss').click();
    const [download] = await Promise.all([page.waitForEvent('download'), button('Export the log').click()]);
    const text = await readFile(await download.path(), 'utf8');
    expect(text).not.toContain('12345678');
    expect(JSON.parse(text)).toMatchObject({
      wallet: JSON.parse(await readFile('package.json', 'utf8')).version,
      browser: expect.stringMatching(/Chrome\/\d+/),
      problems: [{ task: 'uncaught in a page', types: ['RangeError'], count: 1 }],
    });
  });

  await test.step('a screen that cannot be drawn offers a way on', async () => {
    expectProblem('draw a page');
    await page.evaluate(() => {
      document.createElement = new Proxy(document.createElement, {
        apply: (create, self, input) =>
          input[0] === 'section' ? JSON.parse('{') : create.apply(self, input),
      });
      location.hash = '/';
    });
    await expect(page.getByRole('heading', { name: 'This screen could not be shown' })).toBeVisible();
    await expectAccessible(page);
    await button('Reload').click();
    await expect(page.getByRole('link', { name: 'Settings' })).toBeVisible();
  });

  await test.step('a locked wallet shows and clears the log', async () => {
    await wallet.lock();
    await page.getByRole('link', { name: 'Problem log' }).click();
    await expect(problems).toContainText('SyntaxError: draw a page');
    await expectAccessible(page);
    await button('Clear the log').click();
    await expect(page.getByText('No problems logged')).toBeVisible();
  });

  await test.step('so does one whose database cannot be opened', async () => {
    // Any background work may meet the broken database first.
    expectProblem(/./);
    await wallet.context.serviceWorkers()[0].evaluate(async () => {
      IDBFactory.prototype.open = () => JSON.parse('{');
      // Deleting it closes the wallet's connection, so the next read must open it again.
      await new Promise((resolve) => (indexedDB.deleteDatabase('bearer-wallet').onsuccess = resolve));
    });
    await page.getByRole('link', { name: 'Back to the wallet' }).click();
    await page.reload();
    await expect(page.getByRole('heading', { name: 'The wallet cannot start' })).toBeVisible();
    await page.getByRole('link', { name: 'Open the problem log' }).click();
    await expect(problems).toContainText('vault.status');
  });
});
