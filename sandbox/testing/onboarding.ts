import type { Page } from 'playwright-core';

export interface SetUp {
  password: string;
  /** Restores from this text, entered as given. */
  phrase?: string;
  relayUrl: string;
  serverUrl?: string;
}

const missing = (): never => {
  throw new Error('Not built yet.');
};

/** Waits for the dashboard to show one of its three faces. */
export const walletState = async (_dashboard: Page): Promise<'empty' | 'locked' | 'unlocked'> => missing();
/** Ends on the unlocked dashboard, and resolves the phrase. */
export const setUpWallet = async (_dashboard: Page, _setUp: SetUp): Promise<string> => missing();
export const lockWallet = async (_dashboard: Page): Promise<void> => missing();
/** Rejects with the screen's message when the password is wrong. */
export const unlockWallet = async (_dashboard: Page, _password: string): Promise<void> => missing();
export const revealPhrase = async (_dashboard: Page, _password: string): Promise<string> => '';
