import { browser } from 'wxt/browser';
import { defineBackground } from 'wxt/utils/define-background';
import { isExpected } from '../lib/base/errors.ts';
import { runFeatures } from '../lib/runtime/lifecycle.ts';
import { createBrowserPlatform } from '../lib/runtime/platform/browser.ts';
import { serveWalletPages } from '../lib/runtime/transports/pages/server.ts';
import { serveSites } from '../lib/runtime/transports/sites/server.ts';
import { features } from '../lib/wallet/features.ts';

export default defineBackground({
  // Not a module, which Chromium takes longer to start.
  main() {
    const platform = createBrowserPlatform();
    const wallet = runFeatures(features, { platform, databaseName: 'bearer-wallet' });
    const logUncaught = (error: unknown) => isExpected(error) || wallet.problems.add('uncaught', error);
    addEventListener('error', ({ error }) => logUncaught(error));
    addEventListener('unhandledrejection', ({ reason }) => logUncaught(reason));
    serveWalletPages(wallet);
    serveSites(wallet, platform);
    browser.runtime.onInstalled.addListener(async ({ reason }) => {
      if (reason === 'install' && !(await wallet.latest().services.vault.isSetUp()))
        await platform.openDashboard('/');
    });
    // The browser starts the worker at launch only if something listens, and unfinished work must resume.
    browser.runtime.onStartup.addListener(() => {});
  },
});
