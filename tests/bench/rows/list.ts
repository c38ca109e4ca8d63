// The Records screen of a filled wallet.
import { figure, median, printAlone, printVerdict, quantile, repeat, summary } from '../report.ts';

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

/** Runs in the dashboard. The count of an earlier call decides, since the caller cannot wait for a promise. */
function hasSegments(wanted) {
  const opening = indexedDB.open('bearer-wallet');
  opening.onsuccess = () => {
    const counting = opening.result.transaction('searchSegments').objectStore('searchSegments').count();
    counting.onsuccess = () => (window.segments = counting.result);
    opening.result.close();
  };
  return window.segments >= wanted;
}

/** Runs in the dashboard: from the last key until the first rows show, or until it says that there are none. */
async function timeSearch({ text, isFound }) {
  const frame = () => new Promise(requestAnimationFrame);
  const field = document.querySelector('input[type=search]');
  const hasRows = () => document.querySelector('ul[aria-label="Records"] a');
  const hasNone = () => document.querySelector('main').textContent.includes('No records match');
  const start = performance.now();
  // React sees a change only through the native setter.
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, 'value').set.call(field, text);
  field.dispatchEvent(new Event('input', { bubbles: true }));
  while (hasRows() || hasNone()) await frame();
  while (!(isFound ? hasRows() : hasNone())) await frame();
  return performance.now() - start;
}

export async function listRows(wallet) {
  const page = await wallet.dashboard();
  await page.getByRole('link', { name: 'Records' }).first().waitFor();
  const seen = await page.evaluate(useList, { frames: FRAMES, jumps: JUMPS });
  let turn = 0;
  const screen = `Records screen at ${seen.rows.toLocaleString('en-US')}`;
  printAlone(`${screen}: first rows; whole list`, `${figure(seen.top)} ms; ${figure(seen.counted)} ms`);
  printAlone(
    `${screen}: a frame, scrolling a row in each`,
    `${summary(seen.frameTimes)}, p99 ${figure(quantile(seen.frameTimes, 0.99))} ms, ${seen.drawn} rows drawn`,
  );
  printAlone(`${screen}: a jump until its rows show`, summary(seen.jumpTimes));

  const waited = performance.now();
  await page.waitForFunction(hasSegments, Math.floor(seen.rows / 256), { timeout: 0, polling: 1000 });
  printAlone(
    `${screen}: the rest of the search index, after that`,
    `${figure(performance.now() - waited)} ms`,
  );
  const search = (text, isFound) => page.evaluate(timeSearch, { text, isFound });
  const common = await repeat(5, async () => search(`topic ${turn++}`, true));
  printVerdict(
    `${screen}: a search, until its first results`,
    summary(common),
    '',
    '< 200 ms',
    median(common) < 200,
  );
  const absent = await repeat(5, async () => search(`words-that-no-note-holds-${turn++}`, false));
  printAlone(`${screen}: a search through all`, summary(absent));
  await page.close();
}
