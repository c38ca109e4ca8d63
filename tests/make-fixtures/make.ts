// Saves what the built extension stores, for tests/e2e/recovery/formats.spec.ts. See docs/recovery.md.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { launch } from 'bearer-wallet/testing';
import { fillWallet, loseAnEdit, saveBackup } from '../e2e/recovery/filled-wallet.ts';
import { readStoredData } from '../e2e/vault/stored-data.ts';
import { button } from '../e2e/vault/support.ts';
import { test } from '../support/e2e.ts';
import { CURRENT_FIXTURE } from '../support/stored-formats.ts';

const PIN = '135790';

async function setPin(page, password) {
  await button(page, 'Set a PIN').click();
  const dialog = page.getByRole('dialog');
  await dialog.getByLabel('Password', { exact: true }).fill(password);
  await dialog.getByLabel('Wallet PIN').fill(PIN);
  await dialog.getByLabel('Repeat the PIN').fill(PIN);
  await button(dialog, 'Save').click();
  await button(page, 'Remove PIN').waitFor();
}

test('make the fixtures of the current formats', async () => {
  const wallet = await launch();
  try {
    const contents = await fillWallet(wallet);
    const page = await wallet.dashboard('/settings');
    await setPin(page, wallet.password);
    const lostEdit = await loseAnEdit(wallet, page);
    const backup = await saveBackup(page, wallet.password);
    await wallet.lock();
    const { database, local } = await readStoredData(wallet);

    await mkdir(CURRENT_FIXTURE, { recursive: true });
    await writeFile(join(CURRENT_FIXTURE, 'wallet.backup'), backup);
    for (const [name, value] of Object.entries({
      vault: local,
      database,
      contents: { ...contents, lostEdit, pin: PIN },
    })) {
      await writeFile(join(CURRENT_FIXTURE, `${name}.json`), `${JSON.stringify(value)}\n`);
    }
  } finally {
    await wallet.close();
  }
});
