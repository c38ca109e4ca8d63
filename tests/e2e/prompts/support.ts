import { launch } from 'bearer-wallet/testing';
import { serveSite, test } from '../../support/e2e.ts';

export const notesProtocol = (overrides = {}) => ({
  protocol: 'https://notes.test/protocols/notes',
  published: true,
  types: { note: { dataFormats: ['application/json'] } },
  structure: { note: {} },
  ...overrides,
});

export const NOTE = {
  protocol: notesProtocol().protocol,
  protocolPath: 'note',
  dataFormat: 'application/json',
};

/** Runs in the page: `ask(promise)` keeps what a call comes to in `outcomes`, and the PINs in `pins`. */
function recorder() {
  window.pins = [];
  window.outcomes = [];
  window.web5?.addEventListener('open', ({ detail }) => pins.push(detail.pin));
  window.ask = (call) =>
    void outcomes.push(
      call.then(
        (value) => ({ value }),
        ({ code }) => ({ code }),
      ),
    );
}

/** One wallet for the file. `world.openSite()` gives a page on an origin that no other test has used. */
export function sharedWallet(options = {}) {
  const sites = [];
  const world = {
    opened: [],
    async openSite(files) {
      const site = await serveSite(files);
      sites.push(site);
      const page = await world.wallet.context.newPage();
      await page.goto(site.url);
      await page.evaluate(recorder);
      return {
        page,
        origin: site.url,
        connect: (options) => page.evaluate((given) => ask(web5.connect(given)), options),
        outcomes: () => page.evaluate(() => Promise.all(outcomes.splice(0))),
        pins: () => page.evaluate(() => pins),
      };
    },

    async connectedSite(options) {
      const site = await world.openSite();
      await site.connect(options);
      await world.wallet.approve();
      await site.outcomes();
      return site;
    },

    /** Every prompt window that this test has opened. */
    prompts: () => world.opened.filter((page) => page.url().includes('/prompt.html')),
  };
  test.beforeAll(async () => {
    world.wallet = await launch({ providers: false, ...options });
    world.wallet.context.on('page', (page) => world.opened.push(page));
  });
  test.beforeEach(() => {
    world.opened = [];
  });
  test.afterEach(async () => {
    for (const page of world.opened) await page.close();
    await Promise.all(sites.splice(0).map((site) => site.stop()));
  });
  test.afterAll(() => world.wallet?.close());
  return world;
}
