import { type Browser, browser } from 'wxt/browser';
import { createEmitter } from '../../base/emitter.ts';
import { scratchFiles } from '../../base/scratch-files.ts';
import { SECOND } from '../../base/time.ts';
import { USER_INPUT } from '../../provider/wire.ts';
import { createBroadcasts } from '../transports/sites/broadcasts.ts';
import { createBadge } from './browser-badge.ts';
import { answerCredentialRequests } from './browser-credentials.ts';
import { redirectGateway } from './browser-redirect.ts';
import { createWindows } from './browser-windows.ts';
import { createSessionStore } from './session-store.ts';
import type { KeyValueStore, LinkClick, Platform } from './types.ts';

// Any extension API call resets Chrome's 30-second idle timer.
const KEEP_AWAKE_INTERVAL = 20 * SECOND;

function keyValueStore(area: Browser.storage.StorageArea): KeyValueStore {
  return {
    get: async <Value>(key: string) => (await area.get(key))[key] as Value | undefined,
    set: (key, value) => area.set({ [key]: value }),
    remove: (key) => area.remove(key),
  };
}

async function openDashboard(route: string): Promise<void> {
  await browser.tabs.create({ url: `${browser.runtime.getURL('/dashboard.html')}#${route}` });
}

export function createBrowserPlatform(): Platform {
  const screenLock = createEmitter();
  browser.idle.onStateChanged.addListener((state) => {
    if (state === 'locked') screenLock.emit();
  });
  // The id carries the route, because the worker may have stopped by the time of the click.
  browser.notifications.onClicked.addListener((route) => void openDashboard(route));
  const linkClicks = createEmitter<{ link: string; origin: string }>();
  browser.runtime.onMessage.addListener((message: Partial<LinkClick> | undefined, { origin, frameId }) => {
    const link = message?.walletLink;
    if (typeof link === 'string' && frameId === 0 && origin?.startsWith('http'))
      linkClicks.emit({ link, origin });
  });
  const siteInput = createEmitter<string>();
  browser.runtime.onMessage.addListener((message: unknown, { origin }) => {
    if (message === USER_INPUT && origin) siteInput.emit(origin);
  });
  const session = createSessionStore(keyValueStore(browser.storage.session));

  return {
    session,
    scratch: scratchFiles,
    windows: createWindows(),
    onLinkClicked: linkClicks.subscribe,
    onSiteInput: siteInput.subscribe,
    ...createBadge(session),
    tellSite: createBroadcasts(session).fire,
    redirectGateway,
    answerCredentialRequests,
    onUpdate: (listener) => {
      const heard = (): void => listener();
      browser.runtime.onInstalled.addListener(heard);
      return () => browser.runtime.onInstalled.removeListener(heard);
    },
    local: keyValueStore(browser.storage.local),
    onScreenLock: screenLock.subscribe,
    openDashboard,

    every(name, minutes, task) {
      const ring = (alarm: Browser.alarms.Alarm): void => {
        if (alarm.name === name) void task();
      };
      browser.alarms.onAlarm.addListener(ring);
      // Creating it again would restart its period at every wake-up.
      void browser.alarms.get(name).then((alarm) => {
        if (alarm?.periodInMinutes !== minutes)
          return browser.alarms.create(name, { periodInMinutes: minutes });
      });
      return () => browser.alarms.onAlarm.removeListener(ring);
    },

    stayAwake(work) {
      const timer = setInterval(() => void browser.runtime.getPlatformInfo(), KEEP_AWAKE_INTERVAL);
      return work.finally(() => clearInterval(timer));
    },

    async notify({ title, message, route }) {
      const iconUrl = browser.runtime.getURL('/icon/128.png');
      await browser.notifications.create(route, { type: 'basic', iconUrl, title, message });
    },
  };
}
