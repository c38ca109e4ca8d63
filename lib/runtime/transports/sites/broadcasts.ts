import { browser } from 'wxt/browser';
import { createKeyedLock } from '../../../base/locks.ts';
import type { TellSite } from '../../../provider/contract.ts';
import type { Broadcast } from '../../../provider/wire.ts';
import type { KeyValueStore } from '../../platform/types.ts';
import type { Caller } from './sender.ts';

const REMEMBERED_TABS = 200;

export interface Broadcasts {
  /** Notes a frame that calls from inside another site's tab, whose address does not give it away. */
  remember(caller: Caller): Promise<void>;
  /** Fires an event in all of an origin's documents, also in those whose port closed with the last worker. */
  fire: TellSite;
}

export function createBroadcasts(session: KeyValueStore): Broadcasts {
  const lock = createKeyedLock();
  const keyOf = (origin: string): string => `framingTabs:${origin}`;
  const framingTabs = async (origin: string): Promise<number[]> => (await session.get(keyOf(origin))) ?? [];

  return {
    async remember({ origin, tabId, mayPrompt }) {
      if (mayPrompt) return;
      await lock(origin, async () => {
        const tabIds = await framingTabs(origin);
        if (!tabIds.includes(tabId))
          await session.set(keyOf(origin), [...tabIds, tabId].slice(-REMEMBERED_TABS));
      });
    },

    async fire(origin, type, detail) {
      const tabIds = new Set(await framingTabs(origin));
      for (const { id, url } of await browser.tabs.query({})) {
        if (id !== undefined && URL.parse(url ?? '')?.origin === origin) tabIds.add(id);
      }
      const broadcast: Broadcast = { kind: 'event', origin, type, detail };
      // A tab that has closed since is no failure.
      await Promise.allSettled([...tabIds].map((tabId) => browser.tabs.sendMessage(tabId, broadcast)));
    },
  };
}
