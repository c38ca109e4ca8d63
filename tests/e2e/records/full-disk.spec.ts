import { cp, readFile, writeFile } from 'node:fs/promises';
import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { serveSite, test } from '../../support/e2e.ts';
import { connectedPage } from './support.ts';

const FILES = {
  protocol: 'https://files.example/protocol',
  published: false,
  types: { file: {} },
  structure: { file: {} },
};
const FILE = { protocol: FILES.protocol, protocolPath: 'file', dataFormat: 'application/octet-stream' };
const FULL = { code: 'unavailable', message: expect.stringMatching(/disk is full/) };

let wallet, site;

test.afterAll(() => Promise.all([wallet?.close(), site?.stop()]));

/** No quota binds an extension with `unlimitedStorage`, so a copy without it stands for one on a small disk. */
async function buildWithQuota(folder) {
  await cp('.output/chrome-mv3', folder, { recursive: true });
  const manifest = JSON.parse(await readFile(`${folder}/manifest.json`, 'utf8'));
  expect(manifest.permissions).toContain('unlimitedStorage');
  manifest.permissions = manifest.permissions.filter((name) => name !== 'unlimitedStorage');
  await writeFile(`${folder}/manifest.json`, JSON.stringify(manifest));
  return folder;
}

/** The keys of every row that a write touches. */
const storedKeys = (page) =>
  page.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const db = await done(indexedDB.open((await indexedDB.databases())[0].name));
    const tables = ['dwnMessages', 'dwnEvents', 'dwnData', 'dwnTasks'];
    const transaction = db.transaction(tables);
    const keys = await Promise.all(tables.map((name) => done(transaction.objectStore(name).getAllKeys())));
    db.close();
    return keys;
  });

test('a full disk is named, leaves nothing half written, and takes the write once there is room', async () => {
  const extensionDir = await buildWithQuota(test.info().outputPath('extension'));
  [wallet, site] = await Promise.all([
    launch({ extensionDir, server: false, providers: false }),
    serveSite(),
  ]);
  const app = await connectedPage(wallet, site, FILES);
  const page = await wallet.dashboard('/records');
  await app.evaluate(async (message) => {
    const { records } = web5.dwn;
    const bytes = (size) => new Blob([new Uint8Array(size).fill(7)]);
    const outcome = (call) =>
      call.then(
        ({ status }) => status.code,
        ({ code, message }) => ({ code, message }),
      );
    const { record } = await records.create({ data: bytes(40_000), message });
    window.create = (size) => outcome(records.create({ data: bytes(size), message }));
    window.update = (size) => outcome(record.update({ data: bytes(size) }));
    window.sizes = async () => {
      const found = await records.query({ message: { filter: { protocol: message.protocol } } });
      return Promise.all(found.records.map(async ({ data }) => (await data.bytes()).length));
    };
  }, FILE);

  const session = await wallet.context.newCDPSession(page);
  const origin = wallet.extensionUrl;
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
  // Chromium goes by the room that it last saw for up to half a minute.
  await expect.poll(() => app.evaluate(() => update(40_000))).toEqual(FULL);
  const before = await storedKeys(page);
  expect(await app.evaluate(() => create(5_000_000))).toEqual(FULL);
  expect(await app.evaluate(() => update(5_000_000))).toEqual(FULL);
  expect(await app.evaluate(() => create(100))).toEqual(FULL);
  expect(await storedKeys(page)).toEqual(before);
  expect(await app.evaluate(() => sizes())).toEqual([40_000]);

  await session.send('Storage.overrideQuotaForOrigin', { origin });
  expect(await app.evaluate(() => update(5_000_000))).toBe(202);
  expect(await app.evaluate(() => sizes())).toEqual([5_000_000]);
});
