import { expect } from '@playwright/test';
import { startSandbox } from 'bearer-wallet/testing';
import { runJourney } from '../../../sandbox/journey.ts';
import { expectAccessible, test } from '../../support/e2e.ts';

test('the main journey passes, and the stock peers agree with it', async () => {
  const sandbox = await startSandbox();
  const summaries = [];
  await runJourney(sandbox, async ({ summary, page }) => {
    summaries.push(summary);
    await expectAccessible(page);
  }).finally(sandbox.stop);

  expect(summaries).toHaveLength(6);
  expect(summaries[5]).toContain('Items cross live, both ways');
  expect(summaries[4]).toContain('from $1,000.00 to $974.00');
  // The stock PFI hands on only messages whose schema and signature it has verified.
  expect(sandbox.pfis[0].received.map(({ metadata }) => metadata.kind)).toEqual(['rfq', 'order']);
});
