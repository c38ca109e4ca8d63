/**
 * Drives the shipped wallet through its real screens, against real servers on loopback.
 *
 * @module bearer-wallet/testing
 */
export { type BrowserOptions, openBrowser, type WalletBrowser } from './browser.ts';
export { type LaunchOptions, launch, type Wallet } from './launch.ts';
export type { PromptContent } from './prompts.ts';
export { type Sandbox, type SandboxOptions, type SandboxPfi, startSandbox } from './sandbox.ts';
