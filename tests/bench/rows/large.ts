import { withPeakMemory } from '../memory.ts';
import { atMost, figure, median, printRow, summary } from '../report.ts';
import { openWalletClient } from '../site.ts';

const MEGABYTE = 1024 * 1024;
const RUNS = 3;
/** What "linear" is taken to allow. */
const TIME_PER_MEGABYTE = atMost(1.25);

/** A browser keeps memory that it has once used, which would hide the next run's. So each run has its own. */
async function inAndOut(bench, sizes) {
  const wallet = await bench.launch({ server: false });
  const { large } = await openWalletClient(wallet, bench.site);
  const runs = [];
  for (const megabytes of [1, ...sizes]) {
    await large.makeFile(megabytes);
    const measured = (name, work) =>
      bench.profiled(`${name}-${megabytes}`, wallet, () => withPeakMemory(wallet.context, work));
    runs.push({ in: await measured('in', large.writeFile), out: await measured('out', large.readFile) });
    await large.checkFile();
  }
  await wallet.close();
  return runs.slice(1);
}

export async function largeRows(bench) {
  const [small, large] = [10, 100].map(bench.sized);
  const runs = [];
  while (runs.length < RUNS) runs.push(await inAndOut(bench, [small, large]));
  for (const way of ['in', 'out']) {
    const [smallTimes, largeTimes] = [0, 1].map((at) => runs.map((run) => run[at][way].time));
    const perMegabyte = median(largeTimes) / large / (median(smallTimes) / small);
    const work = `A ${large} MB record ${way}`;
    const beside = `${small} MB: ${summary(smallTimes)}`;
    printRow(`${work}, time per MB`, summary(largeTimes), beside, perMegabyte, TIME_PER_MEGABYTE);
    const added = runs.map((run) => run[1][way].addedBytes / MEGABYTE);
    const most = Math.max(...added);
    const peak = `${figure(most)} MB at most (least ${figure(Math.min(...added))}; n=${RUNS})`;
    printRow(`${work}, peak added memory`, peak, 'its size', most / large, atMost(3));
  }
}
