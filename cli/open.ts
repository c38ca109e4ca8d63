import { join } from 'node:path';
import { ensureChromium } from '../scripts/find-chromium.js';
import { openBrowser } from '../sdk/testing/browser.ts';
import { walletState } from '../sdk/testing/onboarding.ts';
import type { Sandbox } from '../sdk/testing/sandbox.ts';
import { demo } from './demo.ts';
import { dataFolder, startLastingSandbox, untilInterrupted } from './sandbox.ts';

function hasDisplay(): boolean {
  if (process.platform === 'darwin' || process.platform === 'win32') return true;
  return Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** Fills the sandbox's addresses into the set-up screens. */
function setupRoute({ didRelayUrl, dwnUrl, pfis }: Sandbox): string {
  const query = new URLSearchParams({ relay: didRelayUrl, server: dwnUrl });
  for (const { did } of pfis) query.append('provider', did);
  return `/?${query}`;
}

async function showWallet(sandbox: Sandbox, profileDir: string, interrupted: Promise<void>): Promise<void> {
  const browser = await openBrowser({ profileDir, headless: false });
  try {
    const closed = browser.context.waitForEvent('close', { timeout: 0 });
    const dapp = browser.context.pages()[0] ?? (await browser.context.newPage());
    await dapp.goto(sandbox.dappUrl);
    const dashboard = await browser.dashboard(setupRoute(sandbox));
    const isNew = (await walletState(dashboard)) === 'empty';
    // A wallet that was not set up last time opens its own welcome tab, which lacks the addresses.
    for (const page of browser.context.pages()) if (page !== dapp && page !== dashboard) await page.close();
    await (await browser.context.newPage()).goto(sandbox.clubUrl);
    await dashboard.bringToFront();
    console.log(isNew ? 'Set the wallet up in the browser.' : 'The wallet is open in the browser.');
    await Promise.race([closed, interrupted]);
  } finally {
    await browser.close();
  }
}

export async function open(args: string[]): Promise<void> {
  const folder = dataFolder(args);
  if (!hasDisplay()) {
    console.log('There is no display, so the demo journey runs headless instead.');
    return demo([]);
  }
  ensureChromium();
  const interrupted = untilInterrupted();
  const sandbox = await startLastingSandbox(folder);
  await showWallet(sandbox, join(folder, 'profile'), interrupted).finally(sandbox.stop);
}
