/**
 * Playwright's `test`, with a wallet for each test.
 *
 * @module bearer-wallet/testing/playwright
 */
import {
  test as base,
  type PlaywrightTestArgs,
  type PlaywrightTestOptions,
  type PlaywrightWorkerArgs,
  type PlaywrightWorkerOptions,
  type TestType,
} from '@playwright/test';
import { type LaunchOptions, launch, type Wallet } from './launch.ts';
import { type Sandbox, type SandboxOptions, startSandbox } from './sandbox.ts';

export { expect } from '@playwright/test';

/** What each test gets anew. Playwright's `context` and `page` are those of the wallet's browser. */
export interface WalletFixtures {
  /** A new, unlocked wallet with a phrase of its own. */
  wallet: Wallet;
  /** Set it with `test.use`. */
  walletOptions: Omit<LaunchOptions, 'sandbox'>;
}

/** What the tests of one worker share. */
export interface SandboxFixtures {
  /** The servers. What a test has them act out ends with that test. */
  sandbox: Sandbox;
  /** Set it with `test.use`, at the top of a file. */
  sandboxOptions: SandboxOptions;
}

const START_TIMEOUT = 120_000;

/** Playwright's `test`, with the wallet's fixtures. */
export const test: TestType<
  PlaywrightTestArgs & PlaywrightTestOptions & WalletFixtures,
  PlaywrightWorkerArgs & PlaywrightWorkerOptions & SandboxFixtures
> = base.extend<WalletFixtures & { soundServers: undefined }, SandboxFixtures>({
  sandboxOptions: [{}, { option: true, scope: 'worker' }],
  walletOptions: [{}, { option: true }],

  sandbox: [
    async ({ sandboxOptions }, use) => {
      const sandbox = await startSandbox(sandboxOptions);
      await use(sandbox);
      await sandbox.stop();
    },
    { scope: 'worker', timeout: START_TIMEOUT },
  ],

  soundServers: [
    async ({ sandbox }, use) => {
      await use(undefined);
      await sandbox.dwn.act({});
      for (const pfi of sandbox.pfis) pfi.act({});
    },
    { auto: true },
  ],

  wallet: [
    async ({ sandbox, walletOptions, headless, locale }, use) => {
      const wallet = await launch({ headless, locale, ...walletOptions, sandbox });
      await use(wallet);
      await wallet.close();
    },
    { timeout: START_TIMEOUT },
  ],

  context: ({ wallet }, use) => use(wallet.context),
});
