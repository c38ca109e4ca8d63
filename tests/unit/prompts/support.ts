import { expect, vi } from 'vitest';
import { createEmitter } from '../../../lib/base/emitter.ts';

export const ORIGIN = 'https://notes.test';

/** A call from a site. `leave()` is its page going away. */
export function siteCall(overrides = {}) {
  const page = new AbortController();
  const events = [];
  return {
    origin: ORIGIN,
    tabId: 1,
    frameId: 0,
    mayPrompt: true,
    hasGesture: true,
    requestId: crypto.randomUUID(),
    signal: page.signal,
    emit: (type, detail) => events.push({ type, detail }),
    events,
    leave: () => page.abort(),
    ...overrides,
  };
}

/** Windows and tabs, which outlive a worker. `forWorker` gives a new worker's view, and deafens the last. */
export function fakeBrowser() {
  const windows = new Map();
  const tabs = new Map([[1, { origin: ORIGIN }]]);
  const opened = [];
  let windowClosed = createEmitter();
  let tabClosed = createEmitter();
  const browser = {
    opened,
    tabs,
    showing: () => [...windows.values()],
    closeWindow(promptId) {
      const [windowId] = [...windows].find(([, id]) => id === promptId);
      windows.delete(windowId);
      windowClosed.emit(windowId);
    },
    closeTab(tabId) {
      tabs.delete(tabId);
      tabClosed.emit(tabId);
    },
    stopWorker() {
      windowClosed = createEmitter();
      tabClosed = createEmitter();
    },
    forWorker() {
      browser.stopWorker();
      return {
        async open(promptId) {
          windows.set(opened.push(promptId), promptId);
          return opened.length;
        },
        close: async (windowId) => windows.has(windowId) && browser.closeWindow(windows.get(windowId)),
        isOpen: async (windowId) => windows.has(windowId),
        tab: async (tabId) => tabs.get(tabId),
        onClosed: windowClosed.subscribe,
        onTabClosed: tabClosed.subscribe,
      };
    },
  };
  return browser;
}

export const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 2 });

export const nextPrompt = (prompts) =>
  eventually(async () => {
    const [prompt] = await prompts.list();
    expect(prompt).toBeDefined();
    return prompt;
  });

/** The code that a call rejects with, or `resolved`. */
export const codeOf = (promise) =>
  promise.then(
    () => 'resolved',
    (error) => error.code ?? error,
  );
