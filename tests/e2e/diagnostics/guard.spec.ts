import { expect } from '@playwright/test';
import { openBrowser } from 'bearer-wallet/testing';
import { PROBLEM_LOG_KEY } from '../../../lib/runtime/problem-log.ts';
import { test } from '../../support/e2e.ts';
import { expectNoProblems } from '../../support/problem-guard.ts';

async function throwInWorker({ context }) {
  const [worker] = context.serviceWorkers();
  await worker.evaluate(() => void dispatchEvent(new ErrorEvent('error', { error: new RangeError() })));
  const readLog = () => worker.evaluate((key) => chrome.storage.local.get(key), PROBLEM_LOG_KEY);
  await expect.poll(readLog).toHaveProperty(PROBLEM_LOG_KEY);
}

test('the check after every test fails for an error that an open or a closed browser logged', async () => {
  const browser = await openBrowser();
  try {
    await throwInWorker(browser);
    await expect(expectNoProblems()).rejects.toThrow(/RangeError/);
    await expectNoProblems();
    await throwInWorker(browser);
  } finally {
    await browser.close();
  }
  await expect(expectNoProblems()).rejects.toThrow(/RangeError/);
});
