// The Records screen of a filled wallet.
import { figure, printAlone, quantile, summary } from '../report.ts';

const FRAMES = 300;
const JUMPS = 20;

/** Runs in the dashboard. */
async function useList({ frames, jumps }) {
  const frame = () => new Promise(requestAnimationFrame);
  const list = () => document.querySelector('ul[aria-label="Records"]');
  const isFilled = () => list()?.querySelector('a') && !list().textContent.includes('Loading…');
  const isCounted = () => /\d records?/.test(document.querySelector('main p[role="status"]')?.textContent);
  async function timeOf(act, isDone) {
    const start = performance.now();
    act();
    while (!isDone()) await frame();
    return performance.now() - start;
  }

  const top = await timeOf(() => (location.hash = '/records'), isFilled);
  const counted = top + (await timeOf(() => {}, isCounted));
  const scroller = list().parentElement;
  const frameTimes = [];
  for (let last = await frame(); frameTimes.length < frames; ) {
    scroller.scrollTop += 60;
    const now = await frame();
    frameTimes.push(now - last);
    last = now;
  }
  const jumpTimes = [];
  const rows = Number(list().firstChild.ariaSetSize);
  for (let jump = 1; jump <= jumps; jump++) {
    const row = Math.floor((rows * jump) / jumps);
    const scroll = () => (scroller.scrollTop = ((row - 1) * scroller.scrollHeight) / rows);
    jumpTimes.push(await timeOf(scroll, () => list().querySelector(`[aria-posinset="${row}"] a`)));
  }
  return { top, counted, frameTimes, jumpTimes, rows, drawn: list().children.length };
}

export async function listRows(wallet) {
  const page = await wallet.dashboard();
  await page.getByRole('link', { name: 'Records' }).first().waitFor();
  const seen = await page.evaluate(useList, { frames: FRAMES, jumps: JUMPS });
  const screen = `Records screen at ${seen.rows.toLocaleString('en-US')}`;
  printAlone(`${screen}: first rows; whole list`, `${figure(seen.top)} ms; ${figure(seen.counted)} ms`);
  printAlone(
    `${screen}: a frame, scrolling a row in each`,
    `${summary(seen.frameTimes)}, p99 ${figure(quantile(seen.frameTimes, 0.99))} ms, ${seen.drawn} rows drawn`,
  );
  printAlone(`${screen}: a jump until its rows show`, summary(seen.jumpTimes));

  const start = performance.now();
  await page.getByRole('searchbox').fill('words-that-no-note-holds');
  await page.getByText('No records match').waitFor({ timeout: 0 });
  printAlone(`${screen}: a search through all`, `${figure(performance.now() - start)} ms`);
  await page.close();
}
