// One wallet with no backup server, filled through `window.web5` like any site would.
import { TOPICS } from '../page/notes.js';
import { atMost, figure, printBeside, repeat } from '../report.ts';
import { openWalletClient } from '../site.ts';
import { listRows } from './list.ts';

const FILLED_AT_ONCE = 2000;
const WAKES = 9;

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

export async function growthRows(bench) {
  const { wants, sized, profiled } = bench;
  const wallet = await bench.launch({ server: false, profileDir: bench.keptProfile });
  const client = await openWalletClient(wallet, bench.site);
  const sizes = [1000, 10_000, 100_000].map(sized);
  const limit = Math.min(50, Math.floor(sizes[0] / TOPICS));
  let held = 0;

  async function fillTo(size) {
    for (; held < size; held += Math.min(FILLED_AT_ONCE, size - held))
      await client.records.writeAtOnce(Math.min(FILLED_AT_ONCE, size - held));
  }

  async function costs() {
    const writes = sized(200);
    // Unmeasured, or the smallest size would pay for compiling the code and flatter the others.
    await client.records.queryPages('path', 50, limit);
    const times = {
      'Page by path': await profiled(`page-at-${held}`, wallet, () =>
        client.records.queryPages('path', 100, limit),
      ),
      'Page by tag': await client.records.queryPages('tag', 100, limit),
      Write: await profiled(`write-at-${held}`, wallet, () => client.records.writeInTurn(writes)),
    };
    held += writes;
    return times;
  }

  function printGrowth(size, times, name, base) {
    for (const work of Object.keys(times))
      printBeside(`${work}, at ${figure(size)} records`, times[work], name, base[work], atMost(1.5));
  }

  const whenEmpty = wants('wake') && (await wakeTimes(wallet, client));
  if (wants('growth')) {
    held += (await client.records.writeInTurn(sizes[0])).length;
    const base = await costs();
    for (const size of sizes.slice(1)) {
      await fillTo(size);
      printGrowth(size, await costs(), `at ${figure(sizes[0])}`, base);
    }
  }
  await fillTo(sizes[2]);
  if (whenEmpty) printGrowth(sizes[2], await wakeTimes(wallet, client), 'empty', whenEmpty);
  if (wants('list')) await listRows(wallet);
}
