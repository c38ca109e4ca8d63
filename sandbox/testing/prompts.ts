import type { BrowserContext } from 'playwright-core';

/** What a prompt showed. */
export interface PromptContent {
  /** The origin that the browser verified. */
  origin: string;
  /** The PIN of a connection prompt. */
  pin: string | undefined;
  /** All of its text. */
  text: string;
}

export async function approvePrompt(_context: BrowserContext, _password: string): Promise<PromptContent> {
  throw new Error('Not built yet.');
}

export async function rejectPrompt(_context: BrowserContext): Promise<PromptContent> {
  throw new Error('Not built yet.');
}
