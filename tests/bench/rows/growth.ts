// One wallet with no backup server, filled through `window.web5` like any site would.
import { SECOND, sleep } from '../../../lib/base/time.ts';
import { TOPICS } from '../page/notes.js';
import { atMost, figure, printBeside, repeat } from '../report.ts';
import { openWalletClient } from '../site.ts';
import { listRows } from './list.ts';

const FILLED_AT_ONCE = 2000;
const WAKES = 9;
const ROUNDS = 6;

export async function popupTime({ context, extensionUrl }) {
  const popup = await context.newPage();
  // Usable: the identity's name, the Send button and the state of the backup are all there.
  await popup.addInitScript(() => {
    window.usableAt = new Promise((resolve) => {
      new MutationObserver(() => {
        if (/Personal.*Send.*backed up/s.test(document.body?.textContent)) resolve(performance.now());
      }).observe(document, { subtree: true, childList: true });
    });
  });
  await popup.goto(`${extensionUrl}/popup.html`, { waitUntil: 'commit' });
  return popup.evaluate(() => window.usableAt).finally(() => popup.close());
}

async function wakeTimes(wallet, client) {
  const afterStop = (work) => repeat(WAKES, () => wallet.killWorker().then(work));
  return {
    'First call after the worker was stopped': await afterStop(() => client.records.firstCall()),
    'Popup open to usable, worker stopped': await afterStop(() => popupTime(wallet)),
  };
}

/** Until the browser has used under a tenth of a core for three seconds: it has compacted, and we have indexed. */
async function cameToRest({ context }) {
  const browser = await context.browser().newBrowserCDPSession();
  const cpuSeconds = async () =>
    (await browser.send('SystemInfo.getProcessInfo')).processInfo.reduce(
      (sum, { cpuTime }) => sum + cpuTime,
      0,
    );
  for (let before = -Infinity, now = await cpuSeconds(); now - before > 0.3; now = await cpuSeconds()) {
    before = now;
    await sleep(3 * SECOND);
  }
  await browser.detach();
}

async function openFillable(bench, options) {
  const wallet = await bench.launch({ server: false, ...options });
  const client = await openWalletClient(wallet, bench.site);
  let held = 0;
  return {
    wallet,
    client,
    async write(count) {
      held += count;
      return client.records.writeInTurn(count);
    },
    async fillTo(size) {
      for (; held < size; held += Math.min(FILLED_AT_ONCE, size - held))
        await client.records.writeAtOnce(Math.min(FILLED_AT_ONCE, size - held));
    },
  };
}

/** The times of each wallet. They take turns, since the machine's speed drifts while a wallet is filled. */
async function inTurns(wallets, work) {
  const times = wallets.map(() => []);
  await repeat(ROUNDS, async () => {
    for (const [at, wallet] of wallets.entries()) times[at].push(...(await work(wallet)));
  });
  return times;
}

export async function growthRows(bench) {
  const { wants, sized, profiled } = bench;
  const large = await openFillable(bench, { profileDir: bench.keptProfile });
  const { wallet, client } = large;
  const sizes = [1000, 10_000, 100_000].map(sized);
  const limit = Math.min(50, Math.floor(sizes[0] / TOPICS));

  const pages = (by) => (one) => one.client.records.queryPages(by, 25, limit);
  const writes = (one) => one.write(sized(25));

  async function printGrowth(small, size, name, work, target) {
    const [base, times] = await profiled(`${name} at ${size}`, wallet, () => inTurns([small, large], work));
    printBeside(`${name}, at ${figure(size)} records`, times, `at ${figure(sizes[0])}`, base, target);
  }

  const whenEmpty = wants('wake') && (await wakeTimes(wallet, client));
  if (wants('growth')) {
    const small = await openFillable(bench);
    for (const one of [small, large]) {
      await one.write(sizes[0]);
      // Unmeasured, or the first size would pay for compiling the code.
      await repeat(ROUNDS, () => pages('path')(one));
    }
    for (const size of sizes.slice(1)) {
      await large.fillTo(size);
      await printGrowth(small, size, 'Write straight after the fill', writes);
      await cameToRest(wallet);
      await printGrowth(small, size, 'Page by path', pages('path'), atMost(1.5));
      await printGrowth(small, size, 'Page by tag', pages('tag'), atMost(1.5));
      await printGrowth(small, size, 'Write', writes, atMost(1.5));
    }
    await small.wallet.close();
  }
  await large.fillTo(sizes[2]);
  for (const [work, times] of Object.entries(whenEmpty ? await wakeTimes(wallet, client) : {}))
    printBeside(`${work}, at ${figure(sizes[2])} records`, times, 'empty', whenEmpty[work], atMost(1.5));
  if (wants('list')) await listRows(wallet);
}
