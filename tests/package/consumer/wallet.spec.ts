// What a dapp developer writes. run.js copies this folder outside the checkout, type-checks it and runs it.
import { expect, test } from '@playwright/test';
import 'bearer-wallet/provider';
import { launch, type Wallet } from 'bearer-wallet/testing';

test('a dapp connects and keeps a record', async () => {
  const wallet: Wallet = await launch();
  try {
    const page = await wallet.context.newPage();
    await page.goto(wallet.sandbox.dappUrl);
    await page.getByRole('button', { name: 'Connect wallet' }).click();
    const prompt = await wallet.approve();
    expect(prompt.origin).toBe(wallet.sandbox.dappUrl);

    await page.getByLabel('New note').waitFor();
    const stored = await page.evaluate(async () => {
      const { record } = await window.web5.dwn.records.create({ data: 'Hello' });
      return { author: record?.author, text: await record?.data.text() };
    });
    expect(stored).toEqual({ author: wallet.did, text: 'Hello' });
    await wallet.synced();
  } finally {
    await wallet.close();
  }
});

// Were the types missing, these would be `any`, and the checker would report the unused directives.
export function wrongCalls(wallet: Wallet): void {
  // @ts-expect-error: an origin is a string
  wallet.revoke(1);
  // @ts-expect-error: a DID is a string
  window.web5.did.resolve(1);
}
