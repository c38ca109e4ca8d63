import type { Unsubscribe } from '../../../base/emitter.ts';
import { DAY } from '../../../base/time.ts';
import type { KeyValueStore, Windows } from '../../../runtime/platform/types.ts';
import type { StoredConnection } from '../tables.ts';

export const DURATIONS = ['visit', 'day', 'month', 'forever'] as const;
export type Duration = (typeof DURATIONS)[number];
export type Lifetime = Pick<StoredConnection, 'expiresAt' | 'visit'>;

const BROWSER_RUN_KEY = 'apps.browserRun';

export function hasExpired({ expiresAt }: Lifetime): boolean {
  return expiresAt !== undefined && expiresAt <= Date.now();
}

/** Says when a connection is over, and calls `onDue` whenever one may be. */
export function createLifetimes(session: KeyValueStore, windows: Windows, onDue: () => void) {
  let browserRun: Promise<string> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let stopWatchingTabs: Unsubscribe | undefined;

  /** Tab ids start over with the browser, so a visit also names the run that it belongs to. */
  function currentRun(): Promise<string> {
    browserRun ??= session.get<string>(BROWSER_RUN_KEY).then(async (stored) => {
      const run = stored ?? crypto.randomUUID();
      await session.set(BROWSER_RUN_KEY, run);
      return run;
    });
    return browserRun;
  }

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
      clearTimeout(timer);
      const nextExpiry = Math.min(...lifetimes.map(({ expiresAt = Infinity }) => expiresAt));
      // A timer cannot span 30 days.
      if (nextExpiry < Infinity) timer = setTimeout(onDue, Math.min(DAY, nextExpiry - Date.now()));
      stopWatchingTabs?.();
      stopWatchingTabs = lifetimes.some(({ visit }) => visit) ? windows.onTabClosed(onDue) : undefined;
    },
  };
}
