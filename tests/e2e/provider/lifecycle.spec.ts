import { expect } from '@playwright/test';
import { openBrowser } from 'bearer-wallet/testing';
import { test } from './support.ts';

/** Runs in the page. */
async function listen() {
  window.heard = inbox();
  const subscriptionHandler = (record) => heard.push(record.id);
  await web5.dwn.records.subscribe({ message: { filter: {} }, subscriptionHandler });
}

const write = (page) => page.evaluate(async () => (await web5.dwn.records.create({ data: 'x' })).record.id);

test('writes that a worker stop cuts short are stored once, and heard of once', async ({ wallet, sites }) => {
  const page = await sites.connected();
  await page.evaluate(listen);
  await page.evaluate(() => {
    window.written = [];
    // Each lane always has a call under way. Unstored would be as wrong as twice stored.
    const lane = async (_, index) => {
      while (!window.isDone) {
        const data = index === 0 ? randomBytes(40_000) : 'same';
        written.push((await web5.dwn.records.create({ data, encrypt: index % 2 === 1 })).record.id);
      }
    };
    window.lanes = Promise.all(Array.from({ length: 4 }, lane));
  });
  const count = () => page.evaluate(() => written.length);
  const goesOn = async () => expect.poll(count, { intervals: [10] }).toBeGreaterThan((await count()) + 4);
  for (const _ of [1, 2, 3]) {
    await goesOn();
    await wallet.killWorker();
  }
  await goesOn();
  const { written, stored, heard } = await page.evaluate(async () => {
    window.isDone = true;
    await lanes;
    const { records } = await web5.dwn.records.query({ message: { filter: {} } });
    await heard.first(written.length);
    return { written: written.sort(), stored: records.map(({ id }) => id).sort(), heard: heard.items.sort() };
  });
  expect(stored).toEqual(written);
  expect(heard).toEqual(written);
});

test('a page that was idle while the worker slept calls, subscribes and hears of a disconnect', async ({
  wallet,
  sites,
}) => {
  const page = await sites.connected();
  const otherTab = await sites.open(page.url());
  await wallet.killWorker();
  await page.evaluate(listen);
  await wallet.killWorker();
  const id = await write(otherTab);
  expect(await page.evaluate(() => heard.first(1))).toEqual([id]);

  await otherTab.evaluate(() =>
    web5.addEventListener('disconnect', ({ type }) => Object.assign(window, { type })),
  );
  await wallet.killWorker();
  await page.evaluate(() => web5.disconnect());
  await expect.poll(() => otherTab.evaluate(() => window.type)).toBe('disconnect');
});

test('a subscription to a server opens again after a worker stop', async ({ wallet, sites }) => {
  const page = await sites.connected();
  await page.evaluate(async (from) => {
    await (await web5.dwn.protocols.query({ message: {} })).protocols[0].send(from);
    window.heard = [];
    const subscriptionHandler = async ({ data }) => heard.push(await data.text());
    await web5.dwn.records.subscribe({ from, message: { filter: note }, subscriptionHandler });
  }, wallet.did);
  await wallet.killWorker();
  // The server replays nothing, so only a write after the reopening is heard.
  const sendOne = async () => {
    const { record } = await web5.dwn.records.create({ data: 'after', message: note, store: false });
    await record.send();
    return heard[0];
  };
  await expect.poll(() => page.evaluate(sendOne)).toBe('after');
});

test('when the extension is reloaded, calls fail and say why', async ({ sites }) => {
  const browser = await openBrowser();
  try {
    const page = await browser.context.newPage();
    await page.goto(await sites.serve());
    const list = () => page.evaluate(() => outcomeOf(web5.permissions.list()));
    expect(await list()).toBe('resolved');
    await (await browser.dashboard()).evaluate(() => void setTimeout(() => chrome.runtime.reload()));
    await expect.poll(list).toBe('unavailable: The wallet was updated or turned off. Reload this page.');
  } finally {
    await browser.close();
  }
});

test('back from the back/forward cache, a page hears what it missed and goes on', async ({
  wallet,
  sites,
}) => {
  const page = await sites.connected();
  const otherTab = await sites.open(page.url());
  await page.evaluate(listen);
  await page.evaluate(() => {
    window.restores = 0;
    addEventListener('pageshow', ({ persisted }) =>
      Object.assign(window, { restores: restores + persisted }),
    );
    web5.addEventListener('disconnect', () => heard.push('disconnect'));
  });

  /** Playwright does not follow a page into the cache and out, so this speaks the browser's protocol. */
  const session = await wallet.context.newCDPSession(page);
  async function run(expression) {
    const { result } = await session.send('Runtime.evaluate', {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    return result.value;
  }
  const soon = (expression) => expect.poll(() => run(expression).catch(() => undefined));
  async function whileAway(work) {
    await run("location.href = '/other'");
    await soon('location.pathname + document.readyState').toBe('/othercomplete');
    const result = await work();
    await run('history.back()');
    return result;
  }

  await run(
    "addEventListener('pagehide', () => { window.parting = web5.dwn.records.create({ data: 'x' }) }, { once: true })",
  );
  const missed = await whileAway(async () => {
    await wallet.killWorker();
    return write(otherTab);
  });
  await soon('window.restores').toBe(1);
  const parting = await run('parting.then(({ record }) => record.id)');
  const later = await run("web5.dwn.records.create({ data: 'x' }).then(({ record }) => record.id)");
  expect((await run('heard.first(3)')).sort()).toEqual([missed, parting, later].sort());

  await whileAway(() => otherTab.evaluate(() => web5.disconnect()));
  await soon('window.restores').toBe(2);
  expect((await run('heard.first(4)')).at(-1)).toBe('disconnect');
});
