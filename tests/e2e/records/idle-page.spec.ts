import { expect } from '@playwright/test';
import { openBrowser } from 'bearer-wallet/testing';
import { serveSite, test } from '../../support/e2e.ts';

let browser, site;

test.afterAll(() => Promise.all([browser?.close(), site?.stop()]));

test('a page opens no port and sends the worker nothing until it calls', async () => {
  [browser, site] = await Promise.all([openBrowser(), serveSite({ '/caller': '<!doctype html>' })]);
  const [worker] = browser.context.serviceWorkers();
  await worker.evaluate(() => {
    self.heardFrom = [];
    chrome.runtime.onConnect.addListener(({ sender }) => heardFrom.push(sender.url));
    chrome.runtime.onMessage.addListener((_, sender) => void heardFrom.push(sender.url));
  });

  const idle = await browser.context.newPage();
  await idle.goto(site.url);
  await idle.getByRole('button').click();
  await idle.evaluate(() => dispatchEvent(new Event('web5:requestProvider')));
  expect(await idle.evaluate(() => typeof web5.connect)).toBe('function');

  // Whatever the first page had sent would have arrived before this is answered.
  await idle.goto(`${site.url}/caller`);
  expect(await idle.evaluate(() => web5.connect({ silent: true }))).toBeNull();
  expect(await worker.evaluate(() => heardFrom)).toEqual([`${site.url}/caller`]);
});
