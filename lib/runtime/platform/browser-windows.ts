import { browser } from 'wxt/browser';
import type { Subscribe } from '../../base/emitter.ts';
import { WalletError } from '../../base/errors.ts';
import type { Windows } from './types.ts';

const SIZE = { width: 420, height: 720 };
const MARGIN = 24;

async function topRightCorner(): Promise<{ left: number; top: number }> {
  const { left = 0, top = 0, width = 0 } = await browser.windows.getLastFocused();
  return { left: left + Math.max(0, width - SIZE.width - MARGIN), top: top + MARGIN };
}

async function open(promptId: string): Promise<number> {
  const url = `${browser.runtime.getURL('/prompt.html')}#${promptId}`;
  const existing = (await browser.runtime.getContexts({})).find(({ documentUrl }) => documentUrl === url);
  if (existing) return existing.windowId;
  const options = { url, type: 'popup', focused: true, ...SIZE } as const;
  // Chrome refuses a place that is mostly off the screen.
  const opened = await topRightCorner()
    .then((corner) => browser.windows.create({ ...options, ...corner }))
    .catch(() => browser.windows.create(options));
  if (opened?.id === undefined) throw new WalletError('unavailable', 'The browser opened no window.');
  return opened.id;
}

function subscription(event: {
  addListener(listener: (id: number) => void): void;
  removeListener(listener: (id: number) => void): void;
}): Subscribe<number> {
  return (listener) => {
    event.addListener(listener);
    return () => event.removeListener(listener);
  };
}

const missing = (): undefined => undefined;

export function createWindows(): Windows {
  return {
    open,
    close: (windowId) => browser.windows.remove(windowId).catch(missing),
    isOpen: (windowId) => browser.windows.get(windowId).then(Boolean, () => false),
    onClosed: subscription(browser.windows.onRemoved),
    tab: (tabId) =>
      browser.tabs
        .get(tabId)
        .then(({ url }) => ({ origin: URL.parse(url ?? '')?.origin ?? 'null' }), missing),
    onTabClosed: subscription(browser.tabs.onRemoved),
  };
}
