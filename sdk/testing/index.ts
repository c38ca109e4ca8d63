/**
 * Drives the shipped wallet through its real screens, against real servers on loopback.
 *
 * @module bearer-wallet/testing
 */
export { type BrowserOptions, openBrowser, type WalletBrowser } from './browser.ts';
export {
  type AddedIdentity,
  type IdentityOptions,
  type LaunchOptions,
  launch,
  type Wallet,
} from './launch.ts';
export type { ApproveOptions } from './prompt-choices.ts';
export type { PromptContent } from './prompts.ts';
export {
  type DwnScript,
  type PfiScript,
  type Sandbox,
  type SandboxDwn,
  type SandboxOptions,
  type SandboxPfi,
  startSandbox,
} from './sandbox.ts';
