import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { expectAccessible, test } from '../../support/e2e.ts';
import { connect, NOTE } from '../recovery/filled-wallet.ts';

test('Space says what the records take here and on the server, and leads to the largest', async () => {
  const wallet = await launch({ providers: false });
  try {
    const site = await connect(wallet, wallet.password);
    const write = (data) =>
      site.evaluate(async (request) => (await web5.dwn.records.create(request)).status.code, {
        data,
        message: NOTE,
      });
    await write('Large '.repeat(50_000));
    await wallet.synced();
    await wallet.sandbox.dwn.act({ down: true });
    await write('Smaller '.repeat(25_000));
    const page = await wallet.dashboard('/records');
    await page.getByRole('link', { name: 'Space' }).click();
    const cells = page.getByRole('row', { name: /notes\.test/ }).getByRole('cell');
    await expect(cells).toHaveText([/^500 kB 2 records/i, /^300 kB 1 record/i]);
    await expectAccessible(page);
    await wallet.sandbox.dwn.act();
    await wallet.synced();
    await expect(cells).toHaveText([/^500 kB/i, /^500 kB/i]);
    await page.getByRole('link', { name: /notes\.test/ }).click();
    await expect(page.getByRole('list', { name: 'Records' }).getByRole('listitem')).toHaveText([
      /^Large/,
      /^Smaller/,
    ]);
  } finally {
    await wallet.close();
  }
});
