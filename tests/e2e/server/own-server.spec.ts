// The wallet, and an unmodified @web5/api, in a browser against `bearer-wallet serve`.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { goTo } from '../../../sdk/testing/navigation.ts';
import { waitUntilSynced } from '../../../sdk/testing/sync.ts';
import { serveSite, test } from '../../support/e2e.ts';
import { startServe } from '../../support/serve.ts';
import { launchDevice, NOTES } from '../sync/support.ts';

let [dataDir, relay, site, server, laptop, phone] = [];

test.describe.configure({ mode: 'serial' });

test.beforeAll(async () => {
  dataDir = mkdtempSync(join(tmpdir(), 'bearer-own-server-'));
  relay = await startDidRelay();
  site = await serveSite({ '/web5.js': readFileSync('node_modules/@web5/api/dist/browser.mjs', 'utf8') });
  server = await startServe({ relayUrls: [relay.url], dataDir });
  laptop = await launchDevice({ relay, server, site });
});

test.afterAll(async () => {
  for (const device of [laptop, phone]) await device?.close();
  for (const item of [server, site, relay]) await item?.stop();
  rmSync(dataDir, { recursive: true });
});

test('a second device gets everything after a restart of the server, and then each edit', async () => {
  const note = await laptop.write('first', { title: '買い物' });
  const film = await laptop.writeFilm(1_000_000);
  await waitUntilSynced(laptop.dashboard);
  expect(await server.stop('SIGTERM')).toBe(0);
  server = await startServe({ relayUrls: [relay.url], dataDir, port: server.port });
  phone = await launchDevice({ relay, server, site, phrase: laptop.phrase });
  await expect.poll(phone.films).toEqual([film]);
  await expect.poll(phone.texts).toEqual({ [note.id]: 'first' });
  await phone.edit(note.id, 'second');
  await expect.poll(laptop.texts).toEqual({ [note.id]: 'second' });
});

/** Runs in the page, as a dapp would. */
async function connectApp({ url, protocolDefinition }) {
  const { Web5 } = await import('/web5.js');
  const pin = new Promise((typePin) => Object.assign(window, { typePin }));
  const href = await new Promise((onWalletUriReady) => {
    window.connected = Web5.connect({
      password: 'the app’s own',
      didCreateOptions: { dwnEndpoints: [url] },
      walletConnectOptions: {
        displayName: 'Old notes',
        connectServerUrl: `${url}/connect`,
        walletUri: 'web5://connect',
        permissionRequests: [{ protocolDefinition }],
        onWalletUriReady,
        validatePin: () => pin,
      },
    });
  });
  document.body.append(Object.assign(document.createElement('a'), { href, textContent: 'Open wallet' }));
}

test('the published client connects through the server, and its record reaches the wallet', async () => {
  // That client has a closed gateway built in. This setting sends it to our relay.
  await goTo(laptop.dashboard, '/settings');
  const setting = laptop.dashboard.getByLabel('Help older Web5 apps');
  await setting.click();
  await expect(setting).toBeChecked();
  const page = await laptop.context.newPage();
  await page.goto(site.url);
  await page.evaluate(connectApp, { url: server.url, protocolDefinition: NOTES });
  await page.getByRole('link', { name: 'Open wallet' }).click();
  const { pin } = await laptop.approve();
  const id = await page.evaluate(
    async ([typed, protocol]) => {
      typePin(typed);
      const { web5, did } = await connected;
      const message = { protocol, protocolPath: 'note', dataFormat: 'text/plain' };
      const { record } = await web5.dwn.records.create({ data: 'From the app', message });
      await record.send(did);
      return record.id;
    },
    [pin, NOTES.protocol],
  );
  await expect.poll(phone.texts).toHaveProperty([id], 'From the app');
});
