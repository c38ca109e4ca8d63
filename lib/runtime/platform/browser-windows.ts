import { browser } from 'wxt/browser';
import type { Subscribe } from '../../base/emitter.ts';

/** What prompts and visits need of the browser's windows and tabs. */
export interface Windows {
  /** Opens the window of a prompt, or finds the one that a stopped worker had just opened. */
  open(promptId: string): Promise<number>;
  close(windowId: number): Promise<void>;
  isOpen(windowId: number): Promise<boolean>;
  onClosed: Subscribe<number>;
  /** Nothing for a closed tab. A page that the wallet has no access to has the origin `null`. */
  tab(tabId: number): Promise<{ origin?: string } | undefined>;
  /** While anyone listens, every tab that closes wakes the worker. */
  onTabClosed: Subscribe<number>;
}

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
  if (opened?.id === undefined) throw new Error('The browser opened no window.');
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

/** Outside a browser, prompts wait unseen for `approve` or `reject`, and tabs never close. */
function noWindows(): Windows {
  const never = () => () => {};
  return {
    open: async () => 0,
    close: async () => {},
    isOpen: async () => true,
    onClosed: never,
    tab: async () => ({}),
    onTabClosed: never,
  };
}

export function createWindows(): Windows {
  if (!browser?.runtime?.id) return noWindows();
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
