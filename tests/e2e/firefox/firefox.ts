// Playwright drives only its own patched Firefox, so the ESR is driven by Puppeteer, over WebDriver BiDi.
import { expect } from '@playwright/test';
import puppeteer from 'puppeteer-core';
import { listenOnLoopback } from '../../../sandbox/http.ts';
import { findOnPath } from '../../../scripts/find-chromium.js';
import { takeLogFrom, watchBrowser } from '../../support/problem-guard.ts';

export const firefoxPath = process.env.BEARER_FIREFOX ?? findOnPath('firefox-esr', 'firefox');

/** Runs in the page: the last visible, enabled control with this name, which a dialog's would be. */
function findControl(name) {
  const namesOf = (control) => [control.ariaLabel, control.labels?.[0]?.innerText, control.innerText];
  return [...document.querySelectorAll('button, a, input, textarea, select, summary')].findLast(
    (control) =>
      control.checkVisibility() &&
      !control.disabled &&
      control.ariaDisabled !== 'true' &&
      namesOf(control).some((text) => text && new RegExp(name).test(text.trim())),
  );
}

/** A page, worked by the names of its controls, which are regular expressions. */
function drive(page) {
  const text = () => page.evaluate(() => document.body?.innerText ?? '');

  async function control(name) {
    const isThere = async () =>
      (await page.evaluate(`Boolean((${findControl})(${JSON.stringify(name)}))`)) || text();
    await expect.poll(isThere, { message: `a control named ${name}` }).toBe(true);
    return page.evaluateHandle(findControl, name);
  }

  return {
    page,
    text,
    shows: (wanted) => expect.poll(text).toMatch(wanted),
    hides: (unwanted) => expect.poll(text).not.toMatch(unwanted),
    texts: (selector) => page.$$eval(selector, (elements) => elements.map((element) => element.textContent)),
    goTo: (route) => page.evaluate((hash) => location.assign(hash), `#${route}`),
    /** With a real pointer, for what needs a user gesture. */
    click: async (name) => (await control(name)).click(),
    /** After a moment, so that the call returns even when the press closes the window. */
    press: async (name) =>
      (await control(name)).evaluate((element) => void setTimeout(() => element.click())),
    async choose(name, bytes) {
      await (await control(name)).evaluate((input, base64) => {
        const chosen = new DataTransfer();
        chosen.items.add(new File([Uint8Array.fromBase64(base64)], 'chosen'));
        input.files = chosen.files;
        input.dispatchEvent(new Event('change', { bubbles: true }));
      }, bytes.toString('base64'));
    },
    async fill(name, value) {
      await (await control(name)).evaluate((element, typed) => {
        // React sees a change only through the native setter.
        Object.getOwnPropertyDescriptor(Object.getPrototypeOf(element), 'value').set.call(element, typed);
        for (const type of ['input', 'change']) element.dispatchEvent(new Event(type, { bubbles: true }));
      }, value);
    },
  };
}

export async function openFirefox(extensionDir) {
  // Firefox calls home at start. This proxy takes all that is not for loopback, and refuses it.
  const proxy = await listenOnLoopback((_request, response) => response.writeHead(403).end());
  const browser = await puppeteer.launch({
    browser: 'firefox',
    executablePath: firefoxPath,
    args: ['--remote-allow-system-access'],
    extraPrefsFirefox: {
      'network.proxy.type': 1,
      'network.proxy.http': '127.0.0.1',
      'network.proxy.http_port': proxy.port,
      'network.proxy.ssl': '127.0.0.1',
      'network.proxy.ssl_port': proxy.port,
      'network.proxy.failover_direct': false,
      'network.proxy.allow_bypass': false,
      'network.dns.native-is-localhost': true,
      'network.trr.mode': 5,
      // No driver can press the browser's own question.
      'extensions.webextOptionalPermissionPrompts': false,
      'network.captive-portal-service.enabled': false,
      'network.connectivity-service.enabled': false,
    },
  });
  await browser.installExtension(extensionDir);

  /** Extension pages report `about:blank` as their address, so each is asked. */
  async function pageAt(start) {
    for (const page of await browser.pages()) {
      const address = await page.evaluate(() => location.pathname + location.hash).catch(() => '');
      if (address.startsWith(start)) return drive(page);
    }
    return undefined;
  }

  async function walletPage(name, route = '') {
    let found;
    async function look() {
      found = await pageAt(`/${name}.html${route}`);
      return found !== undefined;
    }
    await expect.poll(look, { message: `the wallet's ${name}` }).toBe(true);
    return found;
  }

  // The tab that a new install opens. Tests leave it open.
  const takeLog = async () => takeLogFrom((await walletPage('dashboard')).page);

  return {
    walletPage,
    textAt: async (start) => (await pageAt(start))?.text() ?? '',
    async open(url) {
      const page = await browser.newPage();
      await page.goto(url);
      return drive(page);
    },
    close: watchBrowser(takeLog, () => browser.close().finally(proxy.stop)),
  };
}
