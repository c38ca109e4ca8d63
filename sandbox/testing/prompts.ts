import type { BrowserContext, Page } from 'playwright-core';

/** What a prompt showed. */
export interface PromptContent {
  /** The origin that the browser verified. */
  origin: string;
  /** The PIN of a connection prompt. */
  pin: string | undefined;
  /** All of its text. */
  text: string;
}

const TIMEOUT = 60_000;
const POLL_INTERVAL = 25;

const isPrompt = (page: Page): boolean => /^[a-z-]+-extension:\/\/[^/]+\/prompt\.html/.test(page.url());

/** Repeats `attempt` until it gives something. Windows open, load and close under it at any moment. */
async function eventually<Result>(what: string, attempt: () => Promise<Result | undefined>): Promise<Result> {
  for (const deadline = Date.now() + TIMEOUT; Date.now() < deadline; ) {
    const result = await attempt();
    if (result !== undefined) return result;
    await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL));
  }
  throw new Error(`Waited ${TIMEOUT / 1000} s in vain for ${what}.`);
}

/** What the window shows, or nothing while it loads or closes. */
function look(page: Page) {
  return page
    .evaluate(() => {
      const find = (selector: string) => document.querySelector<HTMLElement>(selector);
      const isLocked = location.hash === '#unlock' || !find('[data-reject]');
      const origin = find('[data-origin]')?.textContent;
      const needsPassword = [
        ...document.querySelectorAll<HTMLInputElement>('input[type=password]:enabled'),
      ].some((input) => input.value === '');
      if (!origin && !needsPassword) return undefined;
      return {
        content: {
          origin: origin ?? '',
          pin: find('[data-pin]')?.textContent,
          // biome-ignore lint/performance/useDomNodeTextContent: the text as the user sees it, with its line breaks
          text: document.body.innerText,
        },
        isLocked,
        needsPassword,
        onlyUnlocks: Boolean(find('[data-asks-more=false]')),
        canApprove: Boolean(find('[data-approve][aria-disabled=false]:enabled')),
        problem: find('footer [role=alert]')?.textContent,
      };
    })
    .catch(() => undefined);
}

/** Waits until a prompt window shows its request. */
export function nextPrompt(context: BrowserContext): Promise<Page> {
  return eventually('a prompt', async () => {
    for (const page of context.pages().filter(isPrompt)) {
      if ((await look(page))?.content.origin) return page;
    }
  });
}

/** An action that closes its window may be cut short by that. Whether it worked shows in the next look. */
const attempt = (action: Promise<unknown>): Promise<unknown> => action.catch(() => {});
const BRIEFLY = { timeout: 2000 };

async function typePassword(page: Page, password: string, submit: boolean): Promise<void> {
  const field = page.locator('input[type=password]').first();
  await field.fill(password);
  if (submit) await attempt(field.press('Enter'));
}

/** Approves the prompt in this window, as it stands. Resolves when the window has closed. */
export async function approveIn(page: Page, password: string): Promise<PromptContent> {
  let content: PromptContent | undefined;
  return eventually(`the prompt to take its approval`, async () => {
    if (page.isClosed()) {
      if (!content) throw new Error('The prompt closed before it could be approved.');
      return content;
    }
    const seen = await look(page);
    if (seen?.problem && !/restarted the wallet/.test(seen.problem)) throw new Error(seen.problem);
    if (seen?.needsPassword) {
      if (seen.isLocked) content ??= seen.content;
      await attempt(typePassword(page, password, seen.isLocked));
    } else if (seen?.canApprove) {
      content = seen.content;
      await attempt(page.locator('[data-approve]').click(BRIEFLY));
    }
  });
}

export async function approvePrompt(context: BrowserContext, password: string): Promise<PromptContent> {
  const page = await nextPrompt(context);
  const anotherFollows = page.url().endsWith('#unlock') && !(await look(page))?.onlyUnlocks;
  const content = await approveIn(page, password);
  return anotherFollows ? approvePrompt(context, password) : content;
}

export async function rejectPrompt(context: BrowserContext): Promise<PromptContent> {
  const page = await nextPrompt(context);
  let content: PromptContent | undefined;
  return eventually('the prompt to take its rejection', async () => {
    if (page.isClosed()) {
      if (!content) throw new Error('The prompt closed before it could be rejected.');
      return content;
    }
    content = (await look(page))?.content ?? content;
    await attempt(page.locator('[data-reject]').click(BRIEFLY));
  });
}
