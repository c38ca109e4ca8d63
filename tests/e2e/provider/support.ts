import { readFileSync } from 'node:fs';
import { launch } from 'bearer-wallet/testing';
import { startHttpsFront } from '../../../sandbox/https-front.ts';
import { test as base, serveSite } from '../../support/e2e.ts';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');

/** scripts/install-older-sdks.js puts these in place. */
export const olderApi = (version) => ({
  '/web5-api.js': read(`../../../node_modules/.cache/web5-api/${version}/dist/browser.mjs`),
});

const SCRIPTS = {
  '/web5-api.js': read('../../../node_modules/@web5/api/dist/browser.mjs'),
  '/scenarios.js': read('./pages/scenarios.js'),
  '/helpers.js': read('./pages/helpers.js'),
};
export const PAGE =
  '<!doctype html><title>Site</title><script src="/helpers.js"></script><button>Go</button>';

export const SITE_FILES = { '/': PAGE, '/other': PAGE, ...SCRIPTS };

export const notesProtocol = (protocol = `https://notes.test/${crypto.randomUUID()}`) => ({
  protocol,
  published: true,
  types: { note: {} },
  structure: { note: {} },
});

/** Connects the page, and leaves `note` there: the `message` of a write in the granted protocol. */
export async function connect(wallet, page, definition = notesProtocol(), permissions = undefined) {
  await Promise.all([
    page.evaluate((request) => web5.connect({ permissionRequests: [request] }), {
      protocolDefinition: definition,
      permissions,
    }),
    wallet.approve(),
  ]);
  await page.evaluate((protocol) => {
    window.note = { protocol, protocolPath: 'note' };
  }, definition.protocol);
  return definition;
}

/** The stock packages ask TBD's gateway, which is gone. The page's requests go to the sandbox's relay. */
export function useSandboxRelay(page, { didRelayUrl }) {
  return page.route('https://diddht.tbddev.org/*', async (route) => {
    const response = await route.fetch({ url: didRelayUrl + new URL(route.request().url()).pathname });
    await route.fulfill({ response });
  });
}

export const test = base.extend({
  front: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
    async ({}, use) => {
      const front = await startHttpsFront();
      await use(front);
      await front.stop();
    },
    { scope: 'worker' },
  ],

  wallet: [
    async ({ front }, use) => {
      const wallet = await launch({
        providers: false,
        browserArgs: front.browserArgs,
        ignoreDefaultArgs: ['--disable-back-forward-cache'],
      });
      await use(wallet);
      await wallet.close();
    },
    { scope: 'worker', timeout: 240_000 },
  ],

  /** Serves sites and opens tabs, each site with an origin of its own, and removes them after the test. */
  sites: async ({ wallet, front }, use) => {
    const servers = [];
    const pages = [];
    const sites = {
      /** With a `name`, on https under that name. Resolves its origin. */
      async serve({ files = {}, name = undefined } = {}) {
        const server = await serveSite({ ...SITE_FILES, ...files });
        servers.push(server);
        return name ? front.expose(name, server.url) : server.url;
      },
      async open(url = undefined) {
        const page = await wallet.context.newPage();
        pages.push(page);
        await page.goto(url ?? (await sites.serve()));
        return page;
      },
      async connected(url = undefined) {
        const page = await sites.open(url);
        await connect(wallet, page);
        return page;
      },
    };
    await use(sites);
    await Promise.all(pages.map((page) => page.close()));
    await Promise.all(servers.map((server) => server.stop()));
  },
});
