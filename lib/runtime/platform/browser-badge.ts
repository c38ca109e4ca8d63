import { browser } from 'wxt/browser';
import { createKeyedLock } from '../../base/locks.ts';
import type { KeyValueStore, Platform } from './types.ts';

const SESSION_KEY = 'badge';

interface Badge {
  payments?: number;
  isAppWaiting?: boolean;
}

/** Payments and waiting apps share the one badge. Each part is stored, since the badge outlives the worker. */
export function createBadge(session: KeyValueStore): Pick<Platform, 'setBadge' | 'setAppWaiting'> {
  const lock = createKeyedLock();
  const show = (part: Badge): Promise<void> =>
    lock(SESSION_KEY, async () => {
      const badge = { ...(await session.get<Badge>(SESSION_KEY)), ...part };
      if (badge.payments || badge.isAppWaiting) await session.set(SESSION_KEY, badge);
      else await session.remove(SESSION_KEY);
      // An empty title brings back the manifest's.
      const title = badge.isAppWaiting ? 'Bearer Wallet: an app is waiting for you to unlock' : '';
      await browser.action.setTitle({ title });
      await browser.action.setBadgeText({ text: `${badge.payments || ''}${badge.isAppWaiting ? '!' : ''}` });
    });
  return {
    setBadge: (payments) => show({ payments }),
    setAppWaiting: (isAppWaiting) => show({ isAppWaiting }),
  };
}
