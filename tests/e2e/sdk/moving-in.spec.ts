import { resolve } from 'node:path';
import { expect } from 'bearer-wallet/testing/playwright';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { createPeerResolver } from '../../../sandbox/peer-resolver.ts';
import { expectAccessible, serveSite } from '../../support/e2e.ts';
import { useSandboxRelay } from '../provider/support.ts';
import { appFiles, approveFromPanel, panelOf, STAND_IN } from './app-site.ts';
import { test } from './support.ts';

test.use({ walletOptions: { providers: false } });

/** Runs in the page: every key of every database. */
async function storedKeys() {
  const settled = (request) =>
    new Promise((done) => request.addEventListener('success', () => done(request.result)));
  const keys = [];
  for (const { name } of (await indexedDB.databases()).filter(({ name }) => /STORE$/.test(name))) {
    const database = await settled(indexedDB.open(name));
    const [store] = database.objectStoreNames;
    const found = await settled(database.transaction(store).objectStore(store).getAllKeys());
    keys.push(...found.map((key) => name + new TextDecoder().decode(key)));
  }
  return keys.sort();
}

for (const [version, api, hasFaded] of [
  ['0.11', '.cache/web5-api/0.11', true],
  ['0.12', '@web5/api', false],
]) {
  test(`an identity and its records move in from @web5/api ${version}`, async ({ wallet, sandbox, page }) => {
    const site = await serveSite({
      ...(await appFiles('diary.js', resolve(`node_modules/${api}/dist/browser.mjs`), '/old/')),
      ...(await appFiles('diary.js', STAND_IN)),
    });
    const goneRelay = await startDidRelay({});
    try {
      await useSandboxRelay(page, { didRelayUrl: hasFaded ? goneRelay.url : sandbox.didRelayUrl });
      await page.addInitScript(() => {
        window.connectOptions = { sync: 'off', didCreateOptions: { dwnEndpoints: ['https://gone.invalid'] } };
      });
      await page.goto(`${site.url}/old/`);
      await page.getByText('Ready').waitFor({ timeout: 120_000 });
      await page.evaluate(() => diary.fill());
      const [did, written] = await page.evaluate(async () => [diary.did, await diary.read()]);
      expect(written.map(({ text }) => text.slice(0, 14))).toEqual([
        'Monday, edited',
        '0 1 2 3 4 5 6 ',
        'Note',
        'Loose',
      ]);
      const keys = await page.evaluate(storedKeys);

      await page.goto(site.url);
      await expect(panelOf(page)).toContainText('your identity and 4 records');
      await panelOf(page).getByRole('button', { name: 'Move into wallet' }).click();
      await expectAccessible(await wallet.nextPrompt());
      await wallet.reject();
      const { text } = await approveFromPanel(wallet, page, 'Move into wallet');
      expect(text).toContain('This site has known the identity’s key');
      expect(text).toContain('in place of');
      await page.getByText('Ready').waitFor();
      await expect(panelOf(page)).toHaveCount(0);
      expect(await page.evaluate(async () => [diary.did, await diary.read()])).toEqual([did, written]);
      expect(await page.evaluate(storedKeys)).toEqual(keys);

      const servers = async () =>
        (await createPeerResolver(sandbox.didRelayUrl).resolve(did)).didDocument?.service[0].serviceEndpoint;
      await expect.poll(servers).toEqual([sandbox.dwnUrl]);
      await wallet.synced();
      await page.reload();
      await page.getByText('Ready').waitFor();
      expect(await page.evaluate(() => diary.read(diary.did))).toEqual(written);

      const [again] = await Promise.all([page.evaluate(() => Web5.moveIn()), wallet.approve()]);
      expect(again).toEqual({ did, moved: 4, refused: [] });
      expect(await page.evaluate(() => diary.read())).toEqual(written);
      expect(await page.evaluate(() => diary.touchAll())).toEqual([202, 202, 202, 202]);
    } finally {
      await Promise.all([site.stop(), goneRelay.stop()]);
    }
  });
}
