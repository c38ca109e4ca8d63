// Chromium does not prerender for a page that Playwright holds, so Puppeteer drives this one.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import puppeteer from 'puppeteer-core';
import { findChromium } from '../../../scripts/find-chromium.js';
import { chromiumArgs } from '../../../sdk/testing/browser.ts';
import { packagePath } from '../../../server/package-path.ts';
import { serveSite, test } from '../../support/e2e.ts';
import { watchChromium } from '../../support/problem-guard.ts';
import { SITE_FILES } from './support.ts';

const FILES = {
  ...SITE_FILES,
  '/start':
    '<script type="speculationrules">{ "prerender": [{ "urls": ["/early"] }] }</script><a href="/early">Go</a>',
  '/early': `<script src="/helpers.js"></script><script>
    const wasPrerendered = document.prerendering;
    const heard = inbox();
    const subscriptionHandler = (record) => heard.push(record.id);
    web5.dwn.records.subscribe({ message: { filter: {} }, subscriptionHandler }).then(async () => {
      const { record } = await web5.dwn.records.create({ data: 'early' });
      localStorage.seen = JSON.stringify({ wasPrerendered, id: record.id, heard: await heard.first(1) });
    });
    localStorage.hasCalled = 'yes';
  </script>`,
};

async function connectIn(profileDir, origin) {
  const wallet = await launch({ profileDir, server: false, providers: false });
  try {
    const page = await wallet.context.newPage();
    await page.goto(origin);
    await Promise.all([page.evaluate(() => web5.connect()), wallet.approve()]);
    return wallet.password;
  } finally {
    await wallet.close();
  }
}

test('the calls of a prerendered page wait until it is shown, and then go on', async () => {
  const site = await serveSite(FILES);
  const userDataDir = await mkdtemp(join(tmpdir(), 'bearer-profile-'));
  let browser;
  try {
    const password = await connectIn(userDataDir, site.url);
    const args = ['--no-sandbox', ...chromiumArgs(packagePath('.output/chrome-mv3'))];
    browser = await puppeteer.launch({
      executablePath: findChromium(),
      userDataDir,
      args,
      pipe: true,
      enableExtensions: true,
      timeout: 0,
    });
    const isUnlockWindow = (target) => target.url().endsWith('prompt.html#unlock');
    const page = await browser.newPage();
    page.setDefaultTimeout(0);
    await page.goto(`${site.url}/start`);
    await page.waitForFunction(() => localStorage.hasCalled, { polling: 50 });
    // The wallet is locked, so a call that had reached it would have raised a window by the end of this one.
    expect(await page.evaluate(() => web5.permissions.list())).toEqual([]);
    expect(browser.targets().filter(isUnlockWindow)).toEqual([]);

    await page.evaluate(() => void setTimeout(() => document.querySelector('a').click()));
    const unlock = await (await browser.waitForTarget(isUnlockWindow, { timeout: 0 })).asPage();
    watchChromium(browser, unlock.url());
    await unlock.locator('input[type=password]').setTimeout(0).fill(password);
    await unlock.keyboard.down('Enter');
    // Puppeteer loses a tab's frame when a prerendered page takes its place.
    const witness = await browser.newPage();
    await witness.goto(site.url, { timeout: 0 });
    const report = await witness.waitForFunction(() => localStorage.seen, { polling: 50, timeout: 0 });
    const seen = JSON.parse(await report.jsonValue());
    expect(seen).toEqual({ wasPrerendered: true, id: expect.any(String), heard: [seen.id] });
  } finally {
    await browser?.close();
    await site.stop();
    await rm(userDataDir, { recursive: true, force: true, maxRetries: 5 });
  }
});
