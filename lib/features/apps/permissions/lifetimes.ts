import type { Unsubscribe } from '../../../base/emitter.ts';
import { loadOnce } from '../../../base/load-once.ts';
import { DAY } from '../../../base/time.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { StoredConnection } from '../tables.ts';

export const DURATIONS = ['visit', 'day', 'month', 'forever'] as const;
export type Duration = (typeof DURATIONS)[number];
export type Lifetime = Pick<StoredConnection, 'expiresAt' | 'visit'>;

const BROWSER_RUN_KEY = 'apps.browserRun';

interface LifetimeDependencies {
  platform: Pick<Platform, 'session' | 'windows'>;
  tasks: Tasks;
}

export function hasExpired({ expiresAt }: Lifetime): boolean {
  return expiresAt !== undefined && expiresAt <= Date.now();
}

/** Says when a connection is over, and calls `onDue` whenever one may be. */
export function createLifetimes({ platform, tasks }: LifetimeDependencies, onDue: () => void) {
  const { session, windows } = platform;
  let cancelTimer: (() => void) | undefined;
  let stopWatchingTabs: Unsubscribe | undefined;

  /** Tab ids start over with the browser, so a visit also names the run that it belongs to. */
  const currentRun = loadOnce(async () => {
    const run = (await session.get<string>(BROWSER_RUN_KEY)) ?? crypto.randomUUID();
    await session.set(BROWSER_RUN_KEY, run);
    return run;
  });

  return {
    async start(duration: Duration, tabId: number): Promise<Lifetime> {
      if (duration === 'forever') return {};
      if (duration === 'visit') return { visit: { tabId, browserRun: await currentRun() } };
      return { expiresAt: Date.now() + (duration === 'day' ? DAY : 30 * DAY) };
    },

    async isOver(lifetime: Lifetime): Promise<boolean> {
      const { visit } = lifetime;
      if (!visit) return hasExpired(lifetime);
      return visit.browserRun !== (await currentRun()) || !(await windows.tab(visit.tabId));
    },

    watch(lifetimes: Lifetime[]): void {
      cancelTimer?.();
      const nextExpiry = Math.min(...lifetimes.map(({ expiresAt = Infinity }) => expiresAt));
      // A timer cannot span 30 days.
      if (nextExpiry < Infinity) {
        cancelTimer = tasks.after('end connections', Math.min(DAY, nextExpiry - Date.now()), onDue);
      }
      stopWatchingTabs?.();
      stopWatchingTabs = lifetimes.some(({ visit }) => visit) ? windows.onTabClosed(onDue) : undefined;
    },
  };
}
