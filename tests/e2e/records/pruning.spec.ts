import { expect } from '@playwright/test';
import { launch } from 'bearer-wallet/testing';
import { serveSite, test } from '../../support/e2e.ts';
import { connectedPage } from './support.ts';

const CHILDREN = 300;
const LISTS = {
  protocol: 'https://lists.example/protocol',
  published: false,
  types: { list: {}, item: {} },
  structure: { list: { item: {} } },
};

let wallet, site;

test.afterAll(() => Promise.all([wallet?.close(), site?.stop()]));

/** How many messages lie on disk, and how many prunes are under way. */
const rowCounts = (page) =>
  page.evaluate(async () => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const db = await done(indexedDB.open((await indexedDB.databases())[0].name));
    const tables = ['dwnMessages', 'dwnTasks'];
    const transaction = db.transaction(tables);
    const counts = await Promise.all(tables.map((name) => done(transaction.objectStore(name).count())));
    db.close();
    return counts;
  });

/** Lets the first transaction of a prune through, and keeps the worker from going on. */
function stallPruning() {
  const { get } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.get = function (key) {
    return this.name === 'dwnTasks' ? {} : get.call(this, key);
  };
}

test('a large prune that a stop cuts off is whole to the app, and the next worker ends it', async () => {
  [wallet, site] = await Promise.all([launch({ server: false, providers: false }), serveSite()]);
  const app = await connectedPage(wallet, site, LISTS);
  const { protocol } = LISTS;
  const recordId = await app.evaluate(
    async ([protocol, count]) => {
      const create = (message) =>
        web5.dwn.records.create({ data: 'text', message: { protocol, ...message } });
      const { record } = await create({ protocolPath: 'list' });
      const inside = { protocolPath: 'list/item', parentContextId: record.contextId };
      await Promise.all(Array.from({ length: count }, () => create(inside)));
      return record.id;
    },
    [protocol, CHILDREN],
  );
  const shown = () =>
    app.evaluate(async (filter) => (await web5.dwn.records.query({ message: { filter } })).records.length, {
      protocol,
    });
  const disk = await wallet.context.newPage();
  await disk.goto(`${wallet.extensionUrl}/manifest.json`);
  const [before] = await rowCounts(disk);
  expect(await shown()).toBe(CHILDREN + 1);

  await wallet.context.serviceWorkers()[0].evaluate(stallPruning);
  const pruning = app.evaluate(async (message) => (await web5.dwn.records.delete({ message })).status.code, {
    recordId,
    prune: true,
  });
  await expect.poll(() => rowCounts(disk)).toEqual([before + 1, 1]);
  expect(await shown()).toBe(0);

  await wallet.killWorker();
  expect(await pruning).toBe(202);
  expect(await shown()).toBe(0);
  await expect.poll(() => rowCounts(disk)).toEqual([before + 1 - CHILDREN, 0]);
});
