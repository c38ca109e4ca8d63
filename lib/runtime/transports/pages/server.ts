import { type Browser, browser } from 'wxt/browser';
import { reportOf, WalletError } from '../../../base/errors.ts';
import { validate } from '../../../base/validate.ts';
import type { Services } from '../../../wallet/services.ts';
import { createWalletMethods } from '../../../wallet/wallet-methods.ts';
import { lookUp, type WalletMethod } from '../../methods.ts';
import { WALLET_PORT, type WalletMessage, type WalletRequest } from './protocol.ts';

// A sync of thousands of records must not make the screens reload thousands of times.
const CHANGE_BATCH_MILLISECONDS = 100;

/** A content script can open a port under any name, so the browser's word on the sender decides. */
function isWalletPage({ sender }: Browser.runtime.Port): boolean {
  return sender?.id === browser.runtime.id && sender.url?.startsWith(browser.runtime.getURL('/')) === true;
}

/** Answers the popup, the dashboard and the prompt, and tells them what has changed. */
export function serveWalletPages(services: Services): void {
  const methods: Record<string, WalletMethod> = createWalletMethods(services);
  const ports = new Set<Browser.runtime.Port>();
  const changedTopics = new Set<string>();

  async function answer({ id, method: name, input }: WalletRequest): Promise<WalletMessage> {
    try {
      const method = lookUp(methods, name);
      if (!method.whileLocked && !(await services.vault.isUnlocked())) {
        throw new WalletError('locked', 'The wallet is locked.');
      }
      return { id, result: await method.handle(validate(method.input, input, 'The request')) };
    } catch (error) {
      return { id, error: reportOf(error) };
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

  services.changes.subscribe((topic) => {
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
      post(port, await services.platform.stayAwake(answer(request)));
    });
  });
}
