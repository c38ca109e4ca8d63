import { browser } from 'wxt/browser';
import { defineBackground } from 'wxt/utils/define-background';
import { createDatabase } from '../lib/background/database.ts';
import { createServices } from '../lib/background/services.ts';
import { createBrowserPlatform } from '../lib/platform/browser.ts';
import { serveSites } from '../lib/rpc/site-server.ts';
import { serveWalletPages } from '../lib/rpc/wallet-server.ts';

export default defineBackground({
  // Not a module, which Chromium takes longer to start.
  main() {
    const services = createServices(createDatabase(), createBrowserPlatform());
    serveWalletPages(services);
    serveSites(services);
    browser.runtime.onInstalled.addListener(async ({ reason }) => {
      if (reason === 'install' && !(await services.vault.isSetUp()))
        await services.platform.openDashboard('/');
    });
    // The browser starts the worker at launch only if something listens, and unfinished work must resume.
    browser.runtime.onStartup.addListener(() => {});
  },
});
