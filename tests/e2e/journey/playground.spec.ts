import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { expectAccessible, test } from '../../support/e2e.ts';

const PROMPTING = ['connect', 'did.sign', 'vc.store', 'vc.present', 'tbdex.pay', 'did.create'];

/** Runs in the page: the dotted name of every method of `window.web5`. */
function providerMethods() {
  const below = (object, prefix) =>
    Object.entries(object).flatMap(([name, member]) =>
      typeof member === 'function' ? [prefix + name] : below(member, `${prefix}${name}.`),
    );
  return below(window.web5, '');
}

test('the playground runs every method of the provider', async () => {
  const wallet = await launch();
  try {
    await wallet.synced();
    const page = await wallet.context.newPage();
    await page.goto(`${wallet.sandbox.dappUrl}/playground.html`);
    const names = await page.locator('#methods summary').allTextContents();
    const methods = await page.evaluate(providerMethods);
    expect(methods).toContain('dwn.records.create');
    expect(names).toEqual(expect.arrayContaining(methods));

    for (const name of names) {
      await test.step(name, async () => {
        // What is sent to the server needs its protocol there.
        if (name === 'record.send') await wallet.synced();
        await page.getByRole('button', { name: `Run ${name}`, exact: true }).click();
        if (PROMPTING.includes(name)) await wallet.approve();
        const entry = page.locator('#log li', { has: page.getByText(name, { exact: true }) });
        await expect(entry).toBeVisible();
        expect(await entry.getAttribute('class'), await entry.textContent()).not.toBe('failed');
        // 409: sync was quicker than `send`.
        await expect(entry).not.toContainText(/"code": (?!409)[45]\d\d/);
      });
    }
    await expect(page.getByText('event: disconnect').first()).toBeVisible();
    await expect(page.getByText('subscription', { exact: true }).first()).toBeVisible();
    await expectAccessible(page);
  } finally {
    await wallet.close();
  }
});
