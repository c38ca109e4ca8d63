// The fixtures name ports of a sandbox that is long gone, so this browser has no network at all.
import { basename } from 'node:path';
import { expect } from '@playwright/test';
import { openBrowser } from 'bearer-wallet/testing';
import { lockWallet, revealPhrase, submitPassword, unlockWallet } from '../../../sdk/testing/onboarding.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { CURRENT_FIXTURE, fixtureFolders, readFixture } from '../../support/stored-formats.ts';
import { readStoredData, replaceStoredData, withHeaders } from '../vault/stored-data.ts';
import { button, heading, unlocked } from '../vault/support.ts';
import { chooseBackup, expectContents, NO_NETWORK, restoreBackup } from './filled-wallet.ts';

let browser;
test.beforeAll(async () => {
  browser = await openBrowser({ browserArgs: NO_NETWORK });
});
test.afterAll(() => browser?.close());

async function startWith(stored) {
  await replaceStoredData(browser, stored);
  return browser.dashboard();
}

for (const folder of fixtureFolders()) {
  const { local, database, backup, contents } = readFixture(folder);

  test.describe(basename(folder), () => {
    test('the database opens whole', async () => {
      const page = await startWith({ local, database });
      await unlockWallet(page, contents.password);
      await lockWallet(page);
      await unlockWallet(page, contents.pin);
      await expectContents(browser, contents, { isConnected: true });
    });

    test('the vault opens alone, and the backup file fills it', async () => {
      const page = await startWith({ local });
      await submitPassword(page, contents.password);
      await button(page, 'Use a backup file').click();
      await restoreBackup(page, backup, contents.password);
      await unlocked(page).waitFor();
      expect(await revealPhrase(page, contents.password)).toBe(contents.phrase);
      await expectContents(browser, contents);
    });
  });
}

test.describe('data from a newer version is refused untouched', () => {
  const { local, database, backup } = readFixture(CURRENT_FIXTURE);
  const newer = (header) => ({ ...header, format: header.format + 1 });
  // Dexie stores ten times its version. Left alone it would open this one, and add the missing table.
  const { appActivity, ...otherTables } = database.tables;
  const newerDatabase = { version: database.version + 10, tables: { ...otherTables, renamed: appActivity } };

  for (const [name, stored] of [
    ['a vault', withHeaders({ local, database }, { inDatabase: newer, inStorage: newer })],
    ['a database', { local, database: newerDatabase }],
  ]) {
    test(name, async () => {
      const page = await startWith(stored);
      await heading(page, 'Update Bearer Wallet').waitFor();
      await expectAccessible(page);
      expect(await readStoredData(browser)).toEqual(stored);
    });
  }

  test('a backup file', async () => {
    const page = await startWith();
    await button(page, 'Restore from a backup file').click();
    const file = backup.toString('latin1').replace(/\d+/, (format) => Number(format) + 1);
    await chooseBackup(page, Buffer.from(file, 'latin1'));
    await expect(page.getByRole('alert')).toContainText('saved by a newer Bearer Wallet');
  });
});
