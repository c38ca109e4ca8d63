import { browser } from 'wxt/browser';
import { defineBackground } from 'wxt/utils/define-background';
import { createBrowserPlatform } from '../lib/runtime/platform/browser.ts';
import { serveWalletPages } from '../lib/runtime/transports/pages/server.ts';
import { serveSites } from '../lib/runtime/transports/sites/server.ts';
import { createDatabase } from '../lib/wallet/database.ts';
import { createServices } from '../lib/wallet/services.ts';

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
