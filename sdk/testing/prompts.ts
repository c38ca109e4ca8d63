import type { BrowserContext, Page } from 'playwright-core';
import { eventually } from './eventually.ts';
import { type ApproveOptions, choose } from './prompt-choices.ts';

/** What a prompt showed. */
export interface PromptContent {
  /** The origin that the browser verified. Empty for a pasted connection link. */
  origin: string;
  /** The PIN of a connection prompt. */
  pin: string | undefined;
  /** All of its text. */
  text: string;
}

const BRIEFLY = { timeout: 2000 };

// What a link leads to is shown in a dashboard tab. That of Web5 Connect stays open to give the PIN.
const PROMPT_URL =
  /^[a-z]+-extension:\/\/[^/]+\/(prompt\.html|dashboard\.html#\/(connect|offer|present)\?request=)/;

const isPrompt = (page: Page): boolean => !page.isClosed() && PROMPT_URL.test(page.url());

/** A step that closes its window may be cut short by that. Whether it worked shows in the next look. */
const attempt = <Result>(step: Promise<Result>): Promise<Result | undefined> => step.catch(() => undefined);

/** Runs in the page. */
function readPrompt() {
  const find = (selector: string) => document.querySelector<HTMLElement>(selector);
  return {
    content: {
      origin: find('[data-origin]')?.textContent ?? '',
      pin: find('[data-pin]')?.textContent,
      // biome-ignore lint/performance/useDomNodeTextContent: the text as the user sees it, with its line breaks
      text: document.body.innerText,
    },
    isShown: Boolean(find('[data-reject]')),
    asks: Boolean(find('[data-answers]')),
    onlyUnlocks: Boolean(find('[data-asks-more=false]')),
    // A payment's form can hold a card's security code, where the password must never be typed.
    needsPassword:
      !find('[data-payment-form]') &&
      document.querySelector<HTMLInputElement>('input[type=password]:enabled')?.value === '',
    hasNextStep: Boolean(find('[data-next-step=true]:enabled')),
    canApprove: Boolean(find('[data-approve][aria-disabled=false]:enabled')),
    problem: find('[data-payment-form] [aria-invalid=true]')
      ? 'The payment lacks details that its offer needs.'
      : find(':is([data-answers], [data-payment-form]) [role=alert], [data-dead-end=true]')?.textContent,
  };
}

const look = (page: Page) => attempt(page.evaluate(readPrompt));

/** Waits until a prompt shows its request, or the unlock window who is waiting. */
export function nextPrompt(context: BrowserContext): Promise<Page> {
  return eventually('a prompt', async () => {
    for (const page of context.pages().filter(isPrompt)) {
      if ((await look(page))?.isShown) return page;
    }
  });
}

function answered(content: PromptContent | undefined): PromptContent {
  if (!content) throw new Error('The prompt closed before it could be answered.');
  return content;
}

/** Approves the prompt on this page as it stands, and resolves when the answer has been taken. */
export function approveIn(page: Page, password: string, options?: ApproveOptions): Promise<PromptContent> {
  let content: PromptContent | undefined;
  let choices = options;
  return eventually('the prompt to take its approval', async () => {
    if (!isPrompt(page)) return answered(content);
    const seen = await look(page);
    if (seen?.problem && !/restarted the wallet/.test(seen.problem)) throw new Error(seen.problem);
    if (content && seen?.content.pin && !seen.asks) return { ...content, pin: seen.content.pin };
    if (seen?.needsPassword) {
      const field = page.locator('input[type=password]').first();
      content ??= seen.content;
      await attempt(field.fill(password, BRIEFLY).then(() => (seen.asks ? undefined : field.press('Enter'))));
    } else if (seen?.canApprove && choices) {
      await choose(page, choices);
      choices = undefined;
    } else if (seen?.canApprove) {
      content = seen.content;
      await attempt(page.locator('[data-approve]').click(BRIEFLY));
    } else if (seen?.hasNextStep) {
      // A payment: the best offer that lacks no credential, then the request for its quote.
      await attempt(page.locator('[data-next-step=true]:enabled').first().click(BRIEFLY));
    }
  });
}

/** An unlock on the way to a prompt is part of approving that prompt. */
export async function approvePrompt(
  context: BrowserContext,
  password: string,
  options?: ApproveOptions,
): Promise<PromptContent> {
  const page = await nextPrompt(context);
  const anotherFollows = page.url().endsWith('#unlock') && !(await look(page))?.onlyUnlocks;
  const content = await approveIn(page, password, options);
  return anotherFollows ? approvePrompt(context, password, options) : content;
}

export async function rejectPrompt(context: BrowserContext): Promise<PromptContent> {
  const page = await nextPrompt(context);
  let content: PromptContent | undefined;
  return eventually('the prompt to take its rejection', async () => {
    if (!isPrompt(page)) return answered(content);
    const seen = await look(page);
    if (!seen?.isShown) return undefined;
    content = seen.content;
    await attempt(page.locator('[data-reject]').click(BRIEFLY));
  });
}
