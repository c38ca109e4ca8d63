// The habits of apps that were written for `@web5/api`: old versions, Vue's state, and polling.
import { readFileSync } from 'node:fs';
import { expect } from '@playwright/test';
import { nextPrompt } from '../../../sdk/testing/prompts.ts';
import { connect, notesProtocol, olderApi, test } from './support.ts';

const VUE = readFileSync(
  new URL('../../../node_modules/vue/dist/vue.esm-browser.prod.js', import.meta.url),
  'utf8',
);

async function openWithAgent({ wallet, sites }, files = {}) {
  const page = await sites.connected(await sites.serve({ files }));
  await page.evaluate(async (did) => {
    const { Web5 } = await import('/web5-api.js');
    window.dwn = (await Web5.connect({ agent: web5.agent, connectedDid: did })).web5.dwn;
  }, wallet.did);
  return page;
}

const inWorker = (wallet, work) => wallet.context.serviceWorkers().at(-1).evaluate(work);

test('@web5/api 0.8 and its protocols are refused with what to do', async ({ wallet, sites }) => {
  const page = await openWithAgent({ wallet, sites }, olderApi('0.8'));
  const structure = { note: { $actions: [{ who: 'anyone', can: 'write' }] } };
  const outcomes = await page.evaluate(
    (protocolDefinition) =>
      Promise.all(
        [
          dwn.records.query({ message: { filter: note } }),
          dwn.records.create({ data: 'a', message: note }),
          web5.connect({ permissionRequests: [{ protocolDefinition }] }),
        ].map(outcomeOf),
      ),
    { ...notesProtocol(), structure },
  );
  const tooOld = expect.stringMatching(/^invalidRequest: .*0\.8 or older.*use 0\.9 or later/);
  expect(outcomes).toEqual([tooOld, tooOld, expect.stringContaining("write can: ['create', 'update']")]);
});

test('what @web5/api encrypts stays encrypted through changes, copies and sending', async ({
  wallet,
  sites,
}) => {
  for (const files of [{}, olderApi('0.9')]) {
    const page = await openWithAgent({ wallet, sites }, files);
    const found = await page.evaluate(async (did) => {
      const message = { ...note, encrypt: true };
      const { record } = await dwn.records.create({ data: 'secret', message });
      await record.update({ data: 'more secret' });
      const sent = await record.send(did);
      const copy = await dwn.records.createFrom({
        record,
        data: 'copied',
        message: { dateCreated: undefined, messageTimestamp: undefined, published: false },
      });
      const { records } = await web5.dwn.records.query({ message: { filter: note } });
      const remote = await web5.dwn.records.read({ from: did, message: { filter: { recordId: record.id } } });
      const described = [...records, remote.record].map(async (one) => [
        await one.data.text(),
        Boolean(one.encryption),
      ]);
      return [sent.status.code, copy.status.code, ...(await Promise.all(described))];
    }, wallet.did);
    expect(found).toEqual([202, 202, ['more secret', true], ['copied', true], ['more secret', true]]);
  }
});

test('a record that is sent to the user’s own server waits for its protocol', async ({ wallet, sites }) => {
  // The protocol is installed during an outage, so sync is backing off when the app sends.
  await wallet.sandbox.dwn.act({ down: true });
  const page = await sites.connected();
  await page.evaluate(async () => {
    window.record = (await web5.dwn.records.create({ data: 'early', message: note })).record;
  });
  await wallet.sandbox.dwn.act({});
  expect(await page.evaluate(async () => (await record.send()).status.code)).toBe(202);
});

test('a record in Vue’s state works, and its changes are rendered', async ({ sites }) => {
  const page = await sites.connected(await sites.serve({ files: { '/vue.js': VUE } }));
  const results = await page.evaluate(async () => {
    const { createApp, h, isProxy, ref } = await import('/vue.js');
    const { record } = await web5.dwn.records.create({ data: 'one', message: { ...note, tags: { n: 1 } } });
    const list = ref([record]);
    createApp(() => h('p', `Tag ${list.value[0].tags.n}`)).mount(document.body);
    const [held] = list.value;
    const { status } = await held.update({ data: 'two', tags: { n: 2 } });
    const cursor = await held.paginationCursor('createdAscending');
    return [
      isProxy(held),
      status.code,
      await held.data.text(),
      (await held.send()).status.code,
      'value' in cursor,
    ];
  });
  expect(results).toEqual([true, 202, 'two', 202, true]);
  await expect(page.getByText('Tag 2')).toBeVisible();
});

test('a closed unlock window stays closed for an app that polls, even with a full session store', async ({
  wallet,
  sites,
}) => {
  const [page, stranger] = [await sites.connected(), await sites.open()];
  for (const listening of [page, stranger]) {
    await listening.evaluate(() => {
      window.heard = [];
      for (const type of ['lock', 'unlock']) web5.addEventListener(type, () => heard.push(type));
      window.poll = () => codeOf(web5.dwn.records.query({ message: { filter: note } }));
    });
  }
  const badge = () => inWorker(wallet, () => chrome.action.getBadgeText({}));
  await wallet.lock();
  const first = page.evaluate(() => poll());
  await (await nextPrompt(wallet.context)).close();
  expect(await first).toBe('rejected');
  // A gesture from before the closing does not count, and neither does a click that the page makes.
  const polled = await page.evaluate(async () => {
    document.querySelector('button').dispatchEvent(new PointerEvent('pointerdown', { bubbles: true }));
    return [await poll(), await poll(), await codeOf(web5.did.sign({ challenge: 'c' }))];
  });
  expect(polled).toEqual(['locked', 'locked', 'locked']);
  await expect.poll(badge).toBe('!');

  await inWorker(wallet, async () => {
    // Chromium counts nothing for shorter strings.
    for (let size = 2 ** 23, index = 0; size >= 32; index++) {
      await chrome.storage.session.set({ [`f${index}`]: 'x'.repeat(size) }).catch(() => {
        size /= 2;
      });
    }
  });
  await page.getByRole('button').click();
  const [afterClick] = await Promise.all([page.evaluate(() => poll()), wallet.approve()]);
  expect(afterClick).toBe('resolved');
  await expect.poll(badge).toBe('');
  await expect.poll(() => page.evaluate(() => heard)).toEqual(['lock', 'unlock']);
  expect(await stranger.evaluate(() => heard)).toEqual([]);
  await inWorker(wallet, async () => {
    const { session } = chrome.storage;
    await session.remove((await session.getKeys()).filter((key) => /^f\d+$/.test(key)));
  });
  await wallet.lock();
  await wallet.unlock();
});

test('only real input in a connected app puts off the auto-lock', async ({ wallet, sites }) => {
  const [page, stranger] = [await sites.connected(), await sites.open()];
  const deadline = () =>
    inWorker(wallet, async () => (await chrome.storage.session.get())['vault.unlocked'].locksAt);
  const before = await deadline();
  await stranger.evaluate(() => web5.permissions.list());
  await stranger.keyboard.press('a');
  await page.evaluate(async () => {
    for (const type of ['keydown', 'pointerdown', 'wheel']) dispatchEvent(new Event(type));
    await web5.dwn.records.create({ data: 'by itself', message: note });
  });
  expect(await deadline()).toBe(before);
  await page.keyboard.press('a');
  await expect.poll(deadline).toBeGreaterThan(before);
});

test('every tab hears of a permission that is taken away, and both logs tell what came of each call', async ({
  wallet,
  sites,
}) => {
  const origin = await sites.serve();
  const page = await sites.open(origin);
  const { protocol } = await connect(wallet, page, notesProtocol(), ['write', 'query']);
  const otherTab = await sites.open(origin);
  await otherTab.evaluate(() => {
    window.changes = inbox();
    web5.addEventListener('permissionschange', ({ detail }) => changes.push(detail));
  });
  const developer = await wallet.dashboard('/developer');
  await developer.getByRole('button', { name: 'Turn on developer mode' }).click();
  await expect(developer.getByText('No calls yet')).toBeVisible();
  const apps = await sites.open(`${wallet.extensionUrl}/dashboard.html#/apps`);
  await apps.getByRole('link', { name: origin }).click();
  await apps.getByLabel('Search', { exact: true }).uncheck();
  await apps.getByRole('button', { name: 'Take away what is unticked' }).click();
  expect(await otherTab.evaluate(() => changes.first(1))).toEqual([
    { did: wallet.did, permissions: [{ protocol, permissions: ['write'] }] },
  ]);

  await page.evaluate(async () => {
    const { records } = web5.dwn;
    await records.create({ data: 'secret', message: note });
    await records.create({ data: 'secret', message: { ...note, protocolPath: '<b>x</b>' } });
    await records.create({ data: 'secret', message: { ...note, protocolPath: 'other' } });
    await records.query({ message: { filter: note } });
    await outcomeOf(records.create({ message: note }));
  });
  await expect(developer.locator('tbody tr')).toHaveText([
    /records\.write.*protocolPath: "note".*Refused in the page.*The data must be/,
    /records\.query.*Limited.*do not include "query"/,
    /"other".*Failed400 /,
    /"<b>x<\/b>".*Failed400 /,
    /with 6 bytes of data.*Allowed202.*include "write"/,
  ]);
  await expect(apps.getByRole('list', { name: 'Activity' }).getByRole('listitem')).toContainText([
    'Refused in the page',
    /Search records.*Limited/,
    /answered 400.*Failed/,
  ]);

  const [created] = await Promise.all([page.evaluate(() => web5.did.create('jwk')), wallet.approve()]);
  await apps.getByRole('button', { name: 'Revoke for this identity' }).last().click();
  await expect(apps.getByRole('dialog')).toContainText('It stays connected to your other identity.');
  await apps.getByRole('dialog').getByRole('button', { name: 'Revoke' }).click();
  const [, gained, lost] = await otherTab.evaluate(() => changes.first(3));
  expect([gained.did, lost.permissions]).toEqual([created.did, []]);

  const signedIn = page.evaluate(() => codeOf(web5.did.sign({ challenge: 'c' })));
  const prompt = await nextPrompt(wallet.context);
  await prompt
    .getByRole('button', { name: 'Block this site' })
    .evaluate((button) => void setTimeout(() => button.click()));
  expect(await signedIn).toBe('rejected');
  await expect(apps.getByRole('button', { name: `Unblock ${origin}` })).toBeVisible();
});
