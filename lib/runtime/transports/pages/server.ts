import { type Browser, browser } from 'wxt/browser';
import { isExpected, refusalIn, reportOf, WalletError } from '../../../base/errors.ts';
import { validate } from '../../../base/validate.ts';
import type { Topic } from '../../changes.ts';
import type { Runtime } from '../../feature.ts';
import type { RunningWallet } from '../../lifecycle.ts';
import { lookUp, type WalletMethods } from '../../methods.ts';
import { WALLET_PORT, type WalletMessage, type WalletRequest } from './protocol.ts';

// A sync of thousands of records must not make the screens reload thousands of times.
const CHANGE_BATCH_MILLISECONDS = 100;

/** A content script can open a port under any name, so the browser's word on the sender decides. */
function isWalletPage({ sender }: Browser.runtime.Port): boolean {
  return sender?.id === browser.runtime.id && sender.url?.startsWith(browser.runtime.getURL('/')) === true;
}

type Services = Runtime & { vault: { isUnlocked(): Promise<boolean> } };

/** Answers the popup, the dashboard and the prompt, and tells them what has changed. */
export function serveWalletPages(wallet: RunningWallet<Services, WalletMethods, unknown>): void {
  const ports = new Set<Browser.runtime.Port>();
  const changedTopics = new Set<Topic>();

  async function answer({ id, method: name, input }: WalletRequest): Promise<WalletMessage> {
    let started = wallet.latest();
    try {
      if (!lookUp(started.methods, name).whileStopped) started = await wallet.ready();
      const method = lookUp(started.methods, name);
      if (!method.whileLocked && !(await started.services.vault.isUnlocked())) {
        throw new WalletError('locked', 'The wallet is locked.');
      }
      return { id, result: await method.handle(validate(method.input, input, 'The request')) };
    } catch (error) {
      const { tasks } = started.services;
      if (!isExpected(error)) wallet.problems.add(name, error);
      // A page that first hears of the restart asks again, and never shows this failure.
      await wallet.ready();
      const wasCutOff = tasks.signal.aborted && isExpected(error) && !refusalIn(error);
      return { id, error: reportOf(wasCutOff ? tasks.signal.reason : error) };
    }
  }

  function post(port: Browser.runtime.Port, message: WalletMessage): void {
    if (ports.has(port)) port.postMessage(message);
  }

  function announceChanges(): void {
    const changed = [...changedTopics];
    changedTopics.clear();
    for (const port of ports) post(port, { changed });
  }

  wallet.onRestart(() => {
    for (const port of ports) post(port, { changed: 'all' });
  });
  wallet.onChange((topic) => {
    if (ports.size === 0) return;
    if (changedTopics.size === 0) setTimeout(announceChanges, CHANGE_BATCH_MILLISECONDS);
    changedTopics.add(topic);
  });

  browser.runtime.onConnect.addListener((port) => {
    if (port.name !== WALLET_PORT) return;
    if (!isWalletPage(port)) return port.disconnect();
    ports.add(port);
    port.onDisconnect.addListener(() => ports.delete(port));
    port.onMessage.addListener(async (request: WalletRequest) => {
      post(port, await wallet.latest().services.platform.stayAwake(answer(request)));
    });
  });
}
