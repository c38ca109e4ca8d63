import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { expectAccessible, serveSite, test } from '../../support/e2e.ts';
import { connectedPage } from './support.ts';

const DIARY = {
  protocol: 'https://diary.example/protocol',
  published: false,
  types: { day: {}, photo: {} },
  structure: { day: { $tags: { mood: { type: 'string', enum: ['good', 'bad'] } }, photo: {} } },
};
const DAY = { protocol: DIARY.protocol, protocolPath: 'day', dataFormat: 'application/json' };
const DAYS = 260;
const SCRIPT = '<script>document.title = "ran"</script>';
const BIG_SIZE = 7_000_001;

test.describe.configure({ mode: 'serial' });

let wallet, site, app, page;

const rows = () => page.getByRole('list', { name: 'Records' }).getByRole('link');
const count = (text) => expect(page.getByRole('main').getByRole('status')).toHaveText(text);
const back = () => page.getByRole('main').getByRole('link', { name: 'Records', exact: true }).click();

async function open(search) {
  await page.getByRole('searchbox').fill(search);
  await count('1 record');
  await rows().click();
  await page.getByRole('heading', { name: 'About this record' }).waitFor();
}

test.beforeAll(async () => {
  [wallet, site] = await Promise.all([launch({ server: false, providers: false }), serveSite()]);
  app = await connectedPage(wallet, site, DIARY);
  page = await wallet.dashboard('/records');
});

test.afterAll(() => Promise.all([wallet?.close(), site?.stop()]));

test('an empty list says what to do, and fills as an app writes', async () => {
  await expect(page.getByText('No records yet')).toBeVisible();
  await expectAccessible(page);

  const codes = await app.evaluate(
    async ({ DAY, DAYS, SCRIPT, BIG_SIZE }) => {
      const create = (data, message, more) => web5.dwn.records.create({ data, message, ...more });
      const first = await create({ title: 'Crème brûlée \u202eday' }, { ...DAY, tags: { mood: 'good' } });
      const canvas = new OffscreenCanvas(64, 48);
      canvas.getContext('2d').fillRect(0, 0, 32, 48);
      const inside = {
        protocol: DAY.protocol,
        protocolPath: 'day/photo',
        parentContextId: first.record.contextId,
      };
      const replies = [
        first,
        await create({ title: 'Refused' }, { ...DAY, tags: { mood: 'other' } }),
        await create(await canvas.convertToBlob(), { ...inside, dataFormat: 'image/png' }),
        await create(`<h1>Page</h1>${SCRIPT}`, { dataFormat: 'text/html' }),
        await create(new Blob([`<svg xmlns="http://www.w3.org/2000/svg">${SCRIPT}</svg>`]), {
          dataFormat: 'image/svg+xml',
        }),
        await create(new Blob(['{"text":"A s\\u0065cret","id":12345678901234567890}']), DAY, {
          encrypt: true,
        }),
        await create(
          new Blob([Uint8Array.from({ length: BIG_SIZE }, (_, at) => at % 251)]),
          { dataFormat: 'application/zip' },
          { encrypt: true },
        ),
        ...(await Promise.all(
          Array.from({ length: DAYS - 1 }, (_, n) => create({ title: `Day ${n}` }, DAY)),
        )),
        await create({ title: 'Last day' }, DAY),
      ];
      return replies.map(({ status }) => status.code);
    },
    { DAY, DAYS, SCRIPT, BIG_SIZE },
  );
  expect(codes).toEqual([202, 400, ...Array(DAYS + 5).fill(202)]);
  await count(`${DAYS + 6} records`);
  await expect(rows().first()).toContainText(/Last day.*On this device only/);
  await expectAccessible(page);
});

test('only the rows in view are drawn, and coming back from a record keeps the place', async () => {
  expect(await rows().count()).toBeLessThan(40);
  await rows().first().focus();
  await page.keyboard.press('End');
  const oldest = rows().filter({ hasText: 'Crème brûlée \ufffdday' });
  await oldest.click();
  await expect(page.getByText('mood: good')).toBeVisible();
  await expect(page.getByText(/^You \(/)).toBeVisible();
  await expectAccessible(page);
  await back();
  await expect(oldest).toBeInViewport();
});

test('records are sorted, and shown by app or protocol', async () => {
  await page.getByLabel('Sort').selectOption('Largest first');
  await expect(rows().first()).toContainText('7 MB');
  await page.getByLabel('Sort').selectOption('Oldest first');
  await expect(rows().first()).toContainText('Crème');
  for (const [label, total] of [
    ['diary.example/protocol', DAYS + 3],
    ['Outside any protocol', 3],
    [site.url, DAYS + 6],
  ]) {
    await page.getByLabel('Show').selectOption(label);
    await count(`${total} records`);
  }
  await page.getByRole('searchbox').fill('no such words');
  await page.getByRole('button', { name: 'Show all records' }).click();
  await count(`${DAYS + 6} records`);
});

test('previews show JSON, encrypted text and images, and never run HTML or SVG', async () => {
  await open('  SECRET ');
  await expect(page.getByText('"text": "A secret", "id": 12345678901234567890')).toBeVisible();
  await back();
  await open('image/png');
  await expect(page.getByRole('img', { name: 'What this record holds' })).toHaveJSProperty(
    'naturalWidth',
    64,
  );
  for (const format of ['text/html', 'image/svg']) {
    await back();
    await open(format);
    await expect(page.locator('pre').first()).toContainText(SCRIPT);
    await expect(page.getByRole('main').locator('script, iframe, img, object')).toHaveCount(0);
  }
  await back();
});

test('a large encrypted record downloads whole, also after the worker was stopped', async () => {
  await open('application/zip');
  await wallet.killWorker();
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('button', { name: 'Download' }).click(),
  ]);
  const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
  expect(download.suggestedFilename()).toMatch(/^record-\w+\.zip$/);
  expect(digest(await readFile(await download.path()))).toBe(
    digest(Uint8Array.from({ length: BIG_SIZE }, (_, at) => at % 251)),
  );
  await back();
});

test('a record is deleted with what is inside it, and the app no longer finds either', async () => {
  await open('creme BRULEE');
  await page.getByRole('link', { name: 'The records inside it' }).click();
  await expect(rows()).toHaveText([/^Image/]);
  await rows().click();
  await page.getByRole('link', { name: /^Crème/ }).click();
  await page.getByRole('heading', { name: /^Crème/ }).waitFor();
  await page.getByRole('button', { name: 'Delete' }).click();
  await page.getByLabel('Also delete the records inside it').check();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Delete record' }).click();
  await page.getByRole('button', { name: 'Show all records' }).click();
  await count(`${DAYS + 4} records`);
  const left = await app.evaluate(
    async (protocol) => (await web5.dwn.records.query({ message: { filter: { protocol } } })).records.length,
    DIARY.protocol,
  );
  expect(left).toBe(DAYS + 1);
});

test('an app’s page leads to its records, and many are deleted at once', async () => {
  const apps = await wallet.dashboard(`/apps/site?${new URLSearchParams({ origin: site.url })}`);
  await expect(apps.getByText(`It can reach ${DAYS + 4} records of yours, 7 MB in all.`)).toBeVisible();
  await apps.getByRole('button', { name: 'Show its records' }).click();
  await expect(apps.getByLabel('Show').locator('option:checked')).toHaveText(site.url);
  await apps.close();

  // Every day has this key, and only the two scripts say the word.
  await page.getByRole('searchbox').fill('title');
  await count('2 records');
  await page.getByRole('searchbox').fill('day 25');
  await count('12 records');
  await page.getByRole('button', { name: 'Select', exact: true }).click();
  await page.getByRole('button', { name: 'Select all' }).click();
  await page.getByLabel('Select Day 25', { exact: true }).uncheck();
  await expectAccessible(page);
  await page.getByRole('button', { name: 'Delete 11 selected' }).click();
  await page.getByRole('button', { name: 'Delete records' }).click();
  await expect(rows()).toHaveText([/^Day 25\D/]);
  const left = await app.evaluate(
    async (protocol) => (await web5.dwn.records.query({ message: { filter: { protocol } } })).records.length,
    DIARY.protocol,
  );
  expect(left).toBe(DAYS + 1 - 11);
  await page.getByRole('searchbox').fill('');
});

test("the wallet's own records can be neither opened nor deleted", async () => {
  await page.getByLabel('Show').selectOption('The wallet’s own data');
  await rows().first().click();
  await expect(page.getByText('The wallet keeps this record for itself')).toBeVisible();
  await expect(page.getByRole('button', { name: /^(Delete|Download)$/ })).toHaveCount(0);
});
