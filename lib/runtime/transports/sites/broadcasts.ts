import { browser } from 'wxt/browser';
import { createKeyedLock } from '../../../base/locks.ts';
import { trimLargestGroup } from '../../../base/trim.ts';
import type { TellSite } from '../../../provider/contract.ts';
import type { Broadcast } from '../../../provider/wire.ts';
import type { KeyValueStore } from '../../platform/types.ts';
import type { Caller } from './sender.ts';

const SESSION_KEY = 'frames';
const REMEMBERED_FRAMES = 1000;

type Frame = Pick<Caller, 'origin' | 'tabId'>;

export interface Broadcasts {
  /** Notes a frame that calls from inside another site's tab, whose address does not give it away. */
  remember(caller: Caller): Promise<void>;
  /** Fires an event in all of an origin's documents, also in those whose port closed with the last worker. */
  fire: TellSite;
}

export function createBroadcasts(session: KeyValueStore): Broadcasts {
  const lock = createKeyedLock();
  const frames = async (): Promise<Frame[]> => (await session.get(SESSION_KEY)) ?? [];

  return {
    async remember({ origin, tabId, mayPrompt }) {
      if (mayPrompt) return;
      await lock(SESSION_KEY, async () => {
        const known = await frames();
        if (known.some((frame) => frame.origin === origin && frame.tabId === tabId)) return;
        known.unshift({ origin, tabId });
        trimLargestGroup(known, REMEMBERED_FRAMES, (frame) => frame.tabId);
        await session.set(SESSION_KEY, known);
      });
    },

    async fire(origin, type, detail) {
      const tabIds = new Set(
        (await frames()).flatMap((frame) => (frame.origin === origin ? frame.tabId : [])),
      );
      for (const { id, url } of await browser.tabs.query({})) {
        if (id !== undefined && URL.parse(url ?? '')?.origin === origin) tabIds.add(id);
      }
      const broadcast: Broadcast = { kind: 'event', origin, type, detail };
      // A tab that has closed since is no failure.
      await Promise.allSettled([...tabIds].map((tabId) => browser.tabs.sendMessage(tabId, broadcast)));
    },
  };
}
