import { channel } from 'node:diagnostics_channel';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { type BrowserContext, chromium, type Page } from 'playwright-core';
import { findChromium } from '../../scripts/find-chromium.js';
import { packagePath } from '../../server/package-path.ts';

/** Options of {@link openBrowser}. */
export interface BrowserOptions {
  /** Keeps the browser's profile. By default it is temporary. */
  profileDir?: string;
  /** An unpacked build of the extension. By default the one in this package. */
  extensionDir?: string;
  /** True by default. */
  headless?: boolean;
  /** More Chromium flags. */
  browserArgs?: string[];
  /** Playwright's own Chromium flags to leave out, such as `--disable-back-forward-cache`. */
  ignoreDefaultArgs?: string[];
  /** The browser's locale, such as `de-DE`. `en-US` by default. */
  locale?: string;
}

/** A Chromium with the wallet installed. */
export interface WalletBrowser {
  /** Playwright's context. Its pages have `window.web5`. */
  context: BrowserContext;
  /** The origin of the wallet's pages. */
  extensionUrl: string;
  /** Opens the dashboard in a new tab, at a route such as `/records`. */
  dashboard(route?: string): Promise<Page>;
  /** Stops the background worker, as the browser does when it idles. */
  killWorker(): Promise<void>;
  /** Closes the browser, and removes the profile unless `profileDir` was given. */
  close(): Promise<void>;
}

const ACTION_TIMEOUT = 60_000;

/** Announces each browser, so that a test runner can watch them all, whoever opens them. */
export const browserOpened = channel('bearer-wallet:browser-opened');

const LOOPBACK_ONLY = [
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP *.localhost 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
  '--no-proxy-server',
  '--disable-quic',
];

/** Loads the wallet, and keeps the browser on loopback. */
export function chromiumArgs(extensionDir: string): string[] {
  return [
    `--disable-extensions-except=${extensionDir}`,
    `--load-extension=${extensionDir}`,
    ...LOOPBACK_ONLY,
  ];
}

/**
 * Chromium loads the address bar's popups at each start, which takes a third of its work. This is the way of
 * chrome://flags, since a second `--disable-features` would cancel Playwright's own.
 */
async function leaveOutAddressPopups(profileDir: string): Promise<void> {
  const disabled = ['webui-omnibox-popup@2', 'webui-omnibox-aim-popup@2'];
  await mkdir(profileDir, { recursive: true });
  await writeFile(
    join(profileDir, 'Local State'),
    JSON.stringify({ browser: { enabled_labs_experiments: disabled } }),
  );
}

async function stopWorkers(context: BrowserContext): Promise<void> {
  const page = context.pages().find((open) => open.url() === 'about:blank') ?? (await context.newPage());
  const session = await context.newCDPSession(page);
  await session.send('ServiceWorker.enable');
  await session.send('ServiceWorker.stopAllWorkers');
  await session.detach();
}

/** A new install opens its welcome tab. Left open, it would take focus in the middle of a test. */
export async function closeWelcomeTab(context: BrowserContext): Promise<void> {
  const tab = context.pages()[1] ?? (await context.waitForEvent('page'));
  await tab.waitForURL(/dashboard\.html/, { waitUntil: 'commit' });
  await tab.close();
}

/** Opens a browser that reaches loopback only, with the wallet installed but not set up or unlocked. */
export async function openBrowser(options: BrowserOptions = {}): Promise<WalletBrowser> {
  const extensionDir = resolve(options.extensionDir ?? packagePath('.output/chrome-mv3'));
  if (!existsSync(join(extensionDir, 'manifest.json'))) {
    throw new Error(`There is no built extension in ${extensionDir}. Run "npm run build".`);
  }
  const executablePath = findChromium();
  const profileDir = options.profileDir ?? (await mkdtemp(join(tmpdir(), 'bearer-profile-')));
  const isNewProfile = !existsSync(join(profileDir, 'Default'));
  const headless = options.headless ?? true;
  if (headless && isNewProfile) await leaveOutAddressPopups(profileDir);
  const context = await chromium.launchPersistentContext(profileDir, {
    executablePath,
    headless,
    locale: options.locale ?? (headless ? 'en-US' : undefined),
    ...(!headless && { viewport: null, colorScheme: null }),
    ignoreDefaultArgs: options.ignoreDefaultArgs,
    // The caller stops the sandbox too, so it must outlive Ctrl-C.
    handleSIGINT: headless,
    args: [...chromiumArgs(extensionDir), ...(options.browserArgs ?? [])],
  });
  context.setDefaultTimeout(ACTION_TIMEOUT);

  async function close(): Promise<void> {
    await context.close();
    if (!options.profileDir) await rm(profileDir, { recursive: true, force: true, maxRetries: 5 });
  }

  try {
    const worker = context.serviceWorkers()[0] ?? (await context.waitForEvent('serviceworker'));
    const extensionUrl = `chrome-extension://${new URL(worker.url()).host}`;
    if (isNewProfile) await closeWelcomeTab(context);
    browserOpened.publish({ context, extensionUrl });
    return {
      context,
      extensionUrl,
      close,
      killWorker: () => stopWorkers(context),
      async dashboard(route = '/') {
        const page = await context.newPage();
        await page.goto(`${extensionUrl}/dashboard.html#${route}`);
        return page;
      },
    };
  } catch (error) {
    await close();
    throw error;
  }
}
