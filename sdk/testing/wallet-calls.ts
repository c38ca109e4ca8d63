// Asks the background what the wallet's own screens ask it, over their port, without drawing those screens.
import type { Page } from 'playwright-core';
import type { Browser } from 'wxt/browser';
import { WALLET_PORT, type WalletMessage } from '../../lib/runtime/transports/pages/protocol.ts';
import type { WalletBrowser } from './browser.ts';

export type Call = <Result = unknown>(method: string, input?: unknown) => Promise<Result>;

/** Runs in the page. */
function send({ name, method, input }: { name: string; method: string; input: unknown }) {
  const { chrome } = globalThis as unknown as { chrome: typeof Browser };
  const port = chrome.runtime.connect({ name });
  return new Promise((resolve, reject) => {
    port.onDisconnect.addListener(() => reject(new Error(`The wallet did not answer ${method}.`)));
    port.onMessage.addListener((message: WalletMessage) => {
      if ('changed' in message) return;
      port.disconnect();
      if ('error' in message) reject(new Error(message.error.message));
      else resolve(message.result);
    });
    port.postMessage({ id: 1, method, input });
  });
}

const callFrom = (page: Page): Call =>
  ((method, input) => page.evaluate(send, { name: WALLET_PORT, method, input })) as Call;

export async function withCalls<Result>(
  { context, extensionUrl }: WalletBrowser,
  work: (call: Call) => Promise<Result>,
): Promise<Result> {
  const page = await context.newPage();
  try {
    // Any page of the extension will do, and this one has no script to load.
    await page.goto(`${extensionUrl}/manifest.json`);
    return await work(callFrom(page));
  } finally {
    await page.close();
  }
}
