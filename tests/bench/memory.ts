import { readFileSync } from 'node:fs';

const SAMPLE_MILLISECONDS = 20;

function residentBytes(pid) {
  try {
    return Number(/VmRSS:\s*(\d+) kB/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) * 1024;
  } catch {
    return 0; // The process has ended.
  }
}

/** How far the resident memory of all the browser's processes rose during the work. Needs Linux's /proc. */
export async function withPeakMemory(context, work) {
  const browser = await context.browser().newBrowserCDPSession();
  const { processInfo } = await browser.send('SystemInfo.getProcessInfo');
  await browser.detach();
  const total = () => processInfo.reduce((sum, { id }) => sum + residentBytes(id), 0);
  const before = total();
  let peak = before;
  const sample = () => {
    peak = Math.max(peak, total());
  };
  const timer = setInterval(sample, SAMPLE_MILLISECONDS);
  const time = await work().finally(() => clearInterval(timer));
  sample();
  return { time, addedBytes: before > 0 ? peak - before : Number.NaN };
}
