// Fails a browser test if a wallet logged an unexpected error. The log of each browser is read and
// emptied after every test, and before the browser closes.
import { test as base, expect } from '@playwright/test';
import { PROBLEM_LOG_KEY } from '../../lib/runtime/problem-log.ts';
import { browserOpened, type WalletBrowser } from '../../sdk/testing/browser.ts';

type Logged = { task: string };
type TakeLog = () => Promise<Logged[]>;

/** A page of Playwright or of Puppeteer. */
interface Page {
  url(): string;
  goto(url: string): Promise<unknown>;
  evaluate(script: string): Promise<unknown>;
  close(): Promise<void>;
}

const openLogs = new Set<TakeLog>();
const found: Logged[] = [];
const provoked: (string | RegExp)[] = [];
let isGuarding = false;

const TAKE_LOG = `(async (key) => {
  const { local } = (globalThis.browser ?? chrome).storage;
  const problems = (await local.get(key))[key] ?? [];
  if (problems.length > 0) await local.remove(key);
  return problems;
})(${JSON.stringify(PROBLEM_LOG_KEY)})`;

/** Reads and empties the log, through any page of the extension. */
export const takeLogFrom = (page: Page) => page.evaluate(TAKE_LOG) as Promise<Logged[]>;

async function collect(takeLog: TakeLog): Promise<void> {
  found.push(...(await takeLog().catch((error) => [{ task: `The log could not be read: ${error}` }])));
}

/** Returns the function to close the browser with, which reads its log first. */
export function watchBrowser(takeLog: TakeLog, close: () => Promise<void>): () => Promise<void> {
  if (!isGuarding) throw new Error('Import `test` from tests/support/e2e.ts, which checks the problem log.');
  openLogs.add(takeLog);
  return async () => {
    if (openLogs.delete(takeLog)) await collect(takeLog);
    await close();
  };
}

/** Only a Chromium that the kit did not open needs this call. */
export function watchChromium(
  browser: { newPage(): Promise<Page>; pages(): Page[] | Promise<Page[]>; close(): Promise<void> },
  extensionUrl: string,
): TakeLog {
  /** A new page costs a third of a second, after every test. */
  async function takeLog(): Promise<Logged[]> {
    const dashboard = new URL('/dashboard.html', extensionUrl).href;
    const open = (await browser.pages()).find((page) => page.url().startsWith(dashboard));
    return open ? takeLogFrom(open).catch(takeLogInNewPage) : takeLogInNewPage();
  }

  async function takeLogInNewPage(): Promise<Logged[]> {
    const page = await browser.newPage();
    try {
      // This page runs none of the wallet's code, so a stopped worker stays stopped.
      await page.goto(new URL('/manifest.json', extensionUrl).href);
      return await takeLogFrom(page);
    } catch (error) {
      // The test has turned the extension off, which puts its storage out of reach.
      if (String(error).includes('ERR_BLOCKED_BY_CLIENT')) return [];
      throw error;
    } finally {
      await page.close();
    }
  }
  browser.close = watchBrowser(takeLog, browser.close.bind(browser));
  return takeLog;
}

browserOpened.subscribe((opened) => {
  const { context, extensionUrl } = opened as WalletBrowser;
  const takeLog = watchChromium(context, extensionUrl);
  // A browser that was killed keeps its log for when its profile is opened again.
  context.on('close', () => openLogs.delete(takeLog));
});

/** Says that this test provokes a problem under this task's name, or under any that a pattern matches. */
export function expectProblem(task: string | RegExp): void {
  provoked.push(task);
}

/** Runs after every test by itself. */
export async function expectNoProblems(): Promise<void> {
  await Promise.all([...openLogs].map(collect));
  const names = provoked.splice(0);
  const isProvoked = ({ task }: Logged): boolean =>
    names.some((name) => (typeof name === 'string' ? name === task : name.test(task)));
  const unexpected = found.splice(0).filter((problem) => !isProvoked(problem));
  expect(unexpected, 'unexpected errors in the problem log').toEqual([]);
}

export const test = base.extend<{ problemGuard: undefined }, { workerProblemGuard: undefined }>({
  problemGuard: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      await use(undefined);
      await expectNoProblems();
    },
    { auto: true },
  ],
  // For the browsers that `beforeAll` opens and `afterAll` closes.
  workerProblemGuard: [
    // biome-ignore lint/correctness/noEmptyPattern: as above.
    async ({}, use) => {
      isGuarding = true;
      await use(undefined);
      await expectNoProblems();
    },
    { auto: true, scope: 'worker' },
  ],
});
