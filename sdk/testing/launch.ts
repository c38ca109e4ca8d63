import type { Page } from 'playwright-core';
import { revokeApp } from './apps.ts';
import { type BrowserOptions, openBrowser, type WalletBrowser } from './browser.ts';
import { readActiveDid } from './navigation.ts';
import { lockWallet, revealPhrase, setUpWallet, unlockWallet, walletState } from './onboarding.ts';
import { addProviders } from './payments.ts';
import { openPreparedBrowser } from './prepared-profile.ts';
import type { ApproveOptions } from './prompt-choices.ts';
import { approvePrompt, nextPrompt, type PromptContent, rejectPrompt } from './prompts.ts';
import { createWallet, isSetUp } from './quick-setup.ts';
import { type Sandbox, startSandbox } from './sandbox.ts';
import { waitUntilSynced } from './sync.ts';
import { withCalls } from './wallet-calls.ts';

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
  /** True clicks through the setup screens. By default a new wallet is made without drawing them. */
  setupScreens?: boolean;
}

/** The argument of {@link Wallet.addIdentity}. */
export interface IdentityOptions {
  /** What the wallet calls it. */
  name: string;
  /** `dht` by default. */
  method?: 'dht' | 'jwk' | 'key' | 'ion';
}

/** What {@link Wallet.addIdentity} made. */
export interface AddedIdentity {
  /** Its DID. */
  did: string;
  /** Its name. */
  name: string;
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
  approve(options?: ApproveOptions): Promise<PromptContent>;
  /** Waits for the next prompt, and leaves it unanswered. */
  nextPrompt(): Promise<Page>;
  /** Makes another identity. The active one stays active. */
  addIdentity(options: IdentityOptions): Promise<AddedIdentity>;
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

const choicesFor = (sandbox: Sandbox, { server, providers }: LaunchOptions) => ({
  relayUrl: sandbox.didRelayUrl,
  serverUrl: server === false ? undefined : sandbox.dwnUrl,
  providers: providers === false ? [] : sandbox.pfis.map(({ did }) => did),
});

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
  const { providers, ...addresses } = choicesFor(sandbox, options);
  const phrase = await setUpWallet(page, { password, phrase: options.phrase, ...addresses });
  if (providers.length > 0) await addProviders(page, providers);
  return { phrase, did: await readActiveDid(page) };
}

/** Opens a browser with the wallet set up (or restored, or unlocked) against a sandbox. */
export async function launch(options: LaunchOptions = {}): Promise<Wallet> {
  const { password = DEFAULT_PASSWORD } = options;
  const sandbox = options.sandbox ?? (await startSandbox());
  const stopOwnSandbox = async (): Promise<void> => (options.sandbox ? undefined : sandbox.stop());
  const browser = await (options.profileDir ? openBrowser : openPreparedBrowser)(options).catch(
    async (error: unknown) => {
      await stopOwnSandbox();
      throw error;
    },
  );
  const close = (): Promise<void> => browser.close().finally(stopOwnSandbox);

  // An open dashboard restarts a stopped worker, so the kit leaves none behind.
  async function onDashboard<Result>(work: (page: Page) => Promise<Result>): Promise<Result> {
    const page = await browser.dashboard();
    return work(page).finally(() => page.close());
  }

  async function account(): Promise<Account> {
    const created =
      !options.setupScreens &&
      options.phrase === undefined &&
      (await withCalls(browser, async (call) => {
        if (await isSetUp(call)) return undefined;
        return createWallet(call, { password, ...choicesFor(sandbox, options) });
      }));
    return created || onDashboard((page) => enter(page, sandbox, password, options));
  }

  try {
    return {
      ...browser,
      ...(await account()),
      sandbox,
      password,
      close,
      approve: (choices) => approvePrompt(browser.context, password, choices),
      nextPrompt: () => nextPrompt(browser.context),
      async addIdentity(identity) {
        const { did, name } = await withCalls(browser, (call) =>
          call<AddedIdentity>('identity.create', identity),
        );
        return { did, name };
      },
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
