// Finding the wallet, and getting the click that it wants before it prompts.
import type { ProviderAnnouncement, Web5EventMap, Web5Provider } from '../../lib/provider/types.ts';
import { failure, hasCode } from './errors.ts';
import { createPanel, type Panel } from './panel.ts';

const NO_WALLET =
  'This app keeps your data in a Web5 wallet, and this browser has none. Install the Bearer Wallet ' +
  'extension, or ask the app’s makers which wallet to use. Then reload this page.';

/** It asks for an announcement, since many apps keep an object of their own in `window.web5`. */
export function findWallet(): Web5Provider | undefined {
  if (typeof document === 'undefined') {
    throw failure(
      'unavailable',
      'bearer-wallet/web5 runs only in a page. In Node or a worker, use @web5/api.',
    );
  }
  const found: ProviderAnnouncement[] = [];
  const note = ({ detail }: CustomEvent<ProviderAnnouncement>): void => void found.push(detail);
  addEventListener('web5:announceProvider', note);
  dispatchEvent(new Event('web5:requestProvider'));
  removeEventListener('web5:announceProvider', note);
  return (found.find(({ info }) => info.name === 'Bearer Wallet') ?? found[0])?.provider;
}

let notice: Panel | undefined;

export function requireWallet(): Web5Provider {
  const wallet = findWallet();
  if (wallet) return wallet;
  notice ??= createPanel();
  void notice.ask(NO_WALLET, { close: 'Close' }).then(notice.close);
  throw failure('unavailable', NO_WALLET);
}

let lastTurn: Promise<unknown> = Promise.resolve();

/** Gives `work` the panel, which shows the PIN of any prompt. One such piece of work runs at a time. */
export function withPanel<Result>(
  wallet: Web5Provider,
  work: (panel: Panel) => Promise<Result>,
): Promise<Result> {
  const turn = lastTurn.then(async () => {
    const panel = createPanel();
    const showPin = ({ detail }: Web5EventMap['open']): void => panel.showPin(detail.pin);
    wallet.addEventListener('open', showPin);
    try {
      return await work(panel);
    } finally {
      wallet.removeEventListener('open', showPin);
      panel.close();
    }
  });
  lastTurn = turn.catch(() => undefined);
  return turn;
}

export const hasGesture = (): boolean => navigator.userActivation.isActive;

/**
 * Runs `prompt` after a click on the panel's button. An app that asks as it loads has no button of its own
 * to try again with, so the panel stays until the prompt succeeds or the user gives up.
 */
export async function afterClick<Result>(
  panel: Panel,
  { text, label }: { text: string; label: string },
  prompt: () => Promise<Result>,
): Promise<Result> {
  let problem = '';
  while ((await panel.ask(problem + text, { go: label, stop: 'Not now' })) === 'go') {
    try {
      return await prompt();
    } catch (error) {
      if (hasCode(error, 'invalidRequest') || hasCode(error, 'tooLarge')) throw error;
      problem = `${(error as Error).message} `;
    }
  }
  throw failure('rejected', 'The user chose not to open the wallet.');
}
