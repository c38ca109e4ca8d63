import type { Page } from 'playwright-core';
import { revokeApp } from './apps.ts';
import { type BrowserOptions, openBrowser, type WalletBrowser } from './browser.ts';
import { readActiveDid } from './navigation.ts';
import { lockWallet, revealPhrase, setUpWallet, unlockWallet, walletState } from './onboarding.ts';
import { addProviders } from './payments.ts';
import { approvePrompt, type PromptContent, rejectPrompt } from './prompts.ts';
import { type Sandbox, startSandbox } from './sandbox.ts';
import { waitUntilSynced } from './sync.ts';

/** Options of {@link launch}. */
export interface LaunchOptions extends BrowserOptions {
  /** Without one, the wallet starts its own and stops it at `close`. */
  sandbox?: Sandbox;
  /** Restores from this recovery phrase, entered as given. */
  phrase?: string;
  /** By default a fixed one, so that a used `profileDir` opens again. */
  password?: string;
  /** False sets the wallet up with no backup server. */
  server?: boolean;
  /** False leaves the sandbox's providers out of a new wallet. */
  providers?: boolean;
}

/** A wallet that is set up and unlocked, driven through its real screens. */
export interface Wallet extends WalletBrowser {
  /** The servers that it uses. */
  sandbox: Sandbox;
  /** Its active identity at launch. */
  did: string;
  /** Its recovery phrase. */
  phrase: string;
  /** Its password. */
  password: string;
  /** Waits for the next prompt and approves it. */
  approve(): Promise<PromptContent>;
  /** Waits for the next prompt and rejects it. */
  reject(): Promise<PromptContent>;
  /** Takes back all that an origin holds. */
  revoke(origin: string): Promise<void>;
  /** Locks it. */
  lock(): Promise<void>;
  /** Unlocks it with its password. */
  unlock(): Promise<void>;
  /** Resolves when a full round with every server has ended and nothing waits. */
  synced(): Promise<void>;
}

const DEFAULT_PASSWORD = 'a password for play money';

type Account = Pick<Wallet, 'did' | 'phrase'>;

async function enter(
  page: Page,
  sandbox: Sandbox,
  password: string,
  options: LaunchOptions,
): Promise<Account> {
  const state = await walletState(page);
  if (state !== 'empty') {
    if (state === 'locked') await unlockWallet(page, password);
    return { phrase: await revealPhrase(page, password), did: await readActiveDid(page) };
  }
  const phrase = await setUpWallet(page, {
    password,
    phrase: options.phrase,
    relayUrl: sandbox.didRelayUrl,
    serverUrl: options.server === false ? undefined : sandbox.dwnUrl,
  });
  if (options.providers !== false && sandbox.pfis.length > 0) {
    await addProviders(
      page,
      sandbox.pfis.map(({ did }) => did),
    );
  }
  return { phrase, did: await readActiveDid(page) };
}

/** Opens a browser with the wallet set up (or restored, or unlocked) against a sandbox. */
export async function launch(options: LaunchOptions = {}): Promise<Wallet> {
  const { password = DEFAULT_PASSWORD } = options;
  const sandbox = options.sandbox ?? (await startSandbox());
  const stopOwnSandbox = async (): Promise<void> => (options.sandbox ? undefined : sandbox.stop());
  const browser = await openBrowser(options).catch(async (error: unknown) => {
    await stopOwnSandbox();
    throw error;
  });
  const close = (): Promise<void> => browser.close().finally(stopOwnSandbox);

  // An open dashboard restarts a stopped worker, so the kit leaves none behind.
  async function onDashboard<Result>(work: (page: Page) => Promise<Result>): Promise<Result> {
    const page = await browser.dashboard();
    return work(page).finally(() => page.close());
  }

  try {
    return {
      ...browser,
      ...(await onDashboard((page) => enter(page, sandbox, password, options))),
      sandbox,
      password,
      close,
      approve: () => approvePrompt(browser.context, password),
      reject: () => rejectPrompt(browser.context),
      revoke: (origin) => onDashboard((page) => revokeApp(page, origin)),
      synced: () => onDashboard(waitUntilSynced),
      lock: () =>
        onDashboard(async (page) => {
          if ((await walletState(page)) === 'unlocked') await lockWallet(page);
        }),
      unlock: () =>
        onDashboard(async (page) => {
          if ((await walletState(page)) === 'locked') await unlockWallet(page, password);
        }),
    };
  } catch (error) {
    await close();
    throw error;
  }
}
