// One identity's notes on the server, pulled by both sides and then queried.
import { openBrowser } from '../../../sdk/testing/browser.ts';
import { setUpWallet } from '../../../sdk/testing/onboarding.ts';
import { approvePrompt } from '../../../sdk/testing/prompts.ts';
import { startSandbox } from '../../../sdk/testing/sandbox.ts';
import { ownerOf } from '../owner.ts';
import { TOPICS } from '../page/notes.js';
import { atMost, figure, printBesideStock, printRow, quantile, repeat, summary } from '../report.ts';
import { openStockClient, openWalletClient } from '../site.ts';

const RESTORES = 3;

/** Timed from the last form of the restore, so it includes finding the identity on the relay. */
export async function restore(bench, { phrase, password }) {
  const browser = bench.closing(await openBrowser({ extensionDir: bench.extensionDir }));
  const dashboard = await browser.dashboard();
  await dashboard.evaluate(() => {
    addEventListener('submit', () => performance.mark('submitted'), true);
    window.syncTime = new Promise((resolve) => {
      new MutationObserver(() => {
        if (document.body.textContent.includes('Everything is backed up'))
          resolve(performance.measure('sync', 'submitted').duration);
      }).observe(document.body, { subtree: true, childList: true, characterData: true });
    });
  });
  const { didRelayUrl: relayUrl, dwnUrl: serverUrl } = bench.sandbox;
  const time = await bench.profiled('sync', browser, async () => {
    await setUpWallet(dashboard, { phrase, password, relayUrl, serverUrl });
    return dashboard.evaluate(() => window.syncTime);
  });
  await dashboard.close();
  return { time, wallet: { ...browser, approve: () => approvePrompt(browser.context, password) } };
}

async function expectNotes(client, count) {
  const held = await client.records.countNotes();
  if (held !== count) throw new Error(`The first sync brought ${held} of ${count} notes.`);
}

async function pageRows(bench, wallet, { ours, stock }, count) {
  const limit = Math.min(50, Math.floor(count / TOPICS));
  for (const by of ['path', 'tag']) {
    await stock?.records.queryPages(by, 2, limit);
    await ours.records.queryPages(by, 10, limit);
    const times = { ours: [], stock: [] };
    await repeat(3, async () => {
      times.stock.push(...((await stock?.records.queryPages(by, 10, limit)) ?? []));
      times.ours.push(
        ...(await bench.profiled(`page-${by}`, wallet, () => ours.records.queryPages(by, 30, limit))),
      );
    });
    printBesideStock(`A page of ${limit} from ${figure(count)}, by ${by}`, times.ours, times.stock, 10);
  }
}

async function liveRow(bench, wallet, client, owner) {
  const posts = await repeat(bench.sized(100), owner.signNote);
  const subscription = await owner.subscription();
  const times = await bench.profiled('live', wallet, () =>
    client.live.liveDelays(bench.sandbox.dwnUrl, subscription, posts),
  );
  const [ours, bare] = [times.wallet, times.bare].map((values) => quantile(values, 0.95));
  printRow(
    'A write on the server until the page has it',
    `p95 ${figure(ours)} ms, median ${summary(times.wallet)}`,
    `bare socket: p95 ${figure(bare)} ms, median ${summary(times.bare)}`,
    ours / bare,
    atMost(3),
  );
}

/** The same first sync from `bearer-wallet serve`. */
async function ownServerTimes(bench, count) {
  const sandbox = await startSandbox({ server: 'bearer' });
  try {
    const first = await bench.launch({ sandbox });
    await first.synced();
    await first.close();
    await (await ownerOf(first, sandbox)).fillServer(count);
    return await repeat(RESTORES, async () => {
      const { time, wallet } = await restore({ ...bench, sandbox }, first);
      await expectNotes(await openWalletClient(wallet, bench.site), count);
      await wallet.close();
      return time;
    });
  } finally {
    await sandbox.stop();
  }
}

export async function syncedRows(bench) {
  const { wants } = bench;
  const count = bench.sized(2000);
  const first = await bench.launch();
  await first.synced();
  await first.close();
  const owner = await ownerOf(first, bench.sandbox);
  await owner.fillServer(count);

  let wallet;
  let ours;
  const syncTimes = await repeat(wants('sync') ? RESTORES : 1, async () => {
    await wallet?.close();
    const restored = await restore(bench, first);
    wallet = restored.wallet;
    ours = await openWalletClient(wallet, bench.site);
    await expectNotes(ours, count);
    return restored.time;
  });

  const needsStock = bench.withStock && (wants('sync') || wants('pages'));
  const stock = needsStock ? await openStockClient(wallet, bench, owner) : undefined;
  const stockTimes = stock ? [await stock.clients.pullWithStock()] : [];
  if (stock) await expectNotes(stock, count);
  if (wants('sync')) printBesideStock(`First sync of ${figure(count)} records`, syncTimes, stockTimes, 6);
  if (wants('pages')) await pageRows(bench, wallet, { ours, stock }, count);
  await stock?.page.close();
  if (wants('live')) await liveRow(bench, wallet, ours, owner);
  await wallet.close();
  if (wants('sync'))
    printBesideStock('The same from our server', await ownServerTimes(bench, count), stockTimes, 60);
}
