import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { addProviders } from '../../../sdk/testing/payments.ts';
import { test } from '../../support/e2e.ts';
import { DIALECTS, expectStage, payingWallet } from './support.ts';

const world = payingWallet({ server: false });

test('with no backup server, a restored wallet gets its payments from the providers', async () => {
  for (const dialect of DIALECTS) {
    const { page } = await world.ask(world.pfi(dialect), '20');
    await world.confirm(page);
    await expectStage(page, 'Completed');
  }
  world.pfi('final').act({ httpServer2: true });
  const { sandbox, wallet } = world;
  const restored = await launch({ sandbox, phrase: wallet.phrase, server: false, providers: false });
  try {
    const page = await restored.dashboard();
    await addProviders(
      page,
      sandbox.pfis.map(({ did }) => did),
    );
    await goTo(page, '/activity');
    const payments = page.getByRole('list', { name: 'Payments' }).getByRole('listitem');
    await expect(payments).toContainText(['Completed', 'Completed']);
  } finally {
    await restored.close();
  }
});
