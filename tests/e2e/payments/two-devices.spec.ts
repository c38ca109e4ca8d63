import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { askForQuote } from '../../../sdk/testing/payments.ts';
import { expectAccessible, test } from '../../support/e2e.ts';
import { buildWithClock } from '../../support/skewed-build.ts';
import { expectStage, IBAN, payButton, payingWallet, received, signal } from './support.ts';

const world = payingWallet();

test('a device that missed an order never says that nothing was paid', async () => {
  const { sandbox } = world;
  const pfi = world.pfi('final');
  const profileDir = await mkdtemp(join(tmpdir(), 'bearer-second-'));
  // On its clock a quote of 20 seconds is over, and so is the minute in which devices allow for each other's clocks.
  const extensionDir = buildWithClock(81_000);
  const { phrase } = world.wallet;
  const openSecond = () => launch({ sandbox, profileDir, extensionDir, phrase, providers: false });
  await world.wallet.synced();
  let second = await openSecond();
  try {
    await second.close();
    pfi.act({ quoteSeconds: 20 });
    const { page, id } = await world.ask(pfi, '40');
    await payButton(page).waitFor();
    await world.wallet.synced();
    const quit = signal();
    pfi.act({
      lose: { kind: 'order', part: 'reply', meanwhile: () => world.wallet.close().then(quit.give) },
    });
    await page.bringToFront();
    await world.confirm(page);
    await quit.given;
    expect(world.balance(pfi)).toBe(959.75);

    pfi.act({ down: true });
    second = await openSecond();
    const home = await second.dashboard();
    await home.getByRole('list', { name: 'Recent payments' }).getByRole('link').click();
    await expect(home.getByText('does not know whether this was paid')).toBeVisible();
    await expect(home.getByRole('main')).not.toContainText(/Nothing was paid|Get a new quote/);
    await expectAccessible(home);

    const fields = { 'Account holder': 'Ada Okafor', IBAN };
    await askForQuote(home, { pfiDid: world.pfi('legacy').did, amount: '40', payoutCurrency: 'EUR', fields });
    await expect(home.getByText('This could be a second payment.')).toBeVisible();

    pfi.act({ httpServer2: true });
    await goTo(home, `/activity/${id}`);
    await expectStage(home, 'Completed');
    expect(received(pfi, id, 'order')).toHaveLength(1);
    expect(world.balance(pfi)).toBe(959.75);
  } finally {
    await second.close();
    for (const folder of [profileDir, extensionDir])
      await rm(folder, { recursive: true, force: true, maxRetries: 5 });
    await world.restartBrowser();
  }
});
