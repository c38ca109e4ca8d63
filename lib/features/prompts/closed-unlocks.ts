import type { Unsubscribe } from '../../base/emitter.ts';
import { SECOND } from '../../base/time.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { SiteCall } from '../../runtime/transports/sites/call.ts';
import type { Prompt, PromptState } from './prompt-state.ts';

/** For how long browsers count a click as a gesture. */
const GESTURE_LIFETIME = 5 * SECOND;

/** Keeps an unlock window closed once the user has closed it, and shows on the toolbar that an app waits. */
export function createClosedUnlocks(
  state: PromptState,
  platform: Pick<Platform, 'windows' | 'setAppWaiting'>,
  onTabClosed: () => void,
) {
  let stopWatchingTabs: Unsubscribe | undefined;
  let isShown: boolean | undefined;

  return {
    note(refused: Prompt[]): void {
      // `connect` needs a gesture as it is, and its site may be a stranger, who must not learn of the lock.
      for (const { origin, tabId } of refused.filter(({ kind }) => kind !== 'connect')) {
        state.closedUnlocks[origin] = { at: Date.now(), tabId };
      }
    },

    /** Whether the call has no gesture from after the closing. Its tab then counts as waiting. */
    holdsBack({ origin, tabId, hasGesture, pressedAt = 0 }: SiteCall): boolean {
      const closed = state.closedUnlocks[origin];
      if (!closed) return false;
      if (hasGesture && (pressedAt > closed.at || Date.now() > closed.at + GESTURE_LIFETIME)) return false;
      closed.tabId = tabId;
      return true;
    },

    async updateToolbar(): Promise<void> {
      const entries = Object.values(state.closedUnlocks);
      for (const closed of entries) {
        if (closed.tabId !== undefined && !(await platform.windows.tab(closed.tabId))) delete closed.tabId;
      }
      const isWaiting = entries.some(({ tabId }) => tabId !== undefined);
      if (isWaiting === isShown) return;
      isShown = isWaiting;
      stopWatchingTabs?.();
      stopWatchingTabs = isWaiting ? platform.windows.onTabClosed(onTabClosed) : undefined;
      await platform.setAppWaiting(isWaiting);
    },
  };
}
