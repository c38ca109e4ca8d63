import { createEmitter } from '../../base/emitter.ts';
import { type ErrorReport, explain } from '../../base/errors.ts';
import { loadOnce } from '../../base/load-once.ts';
import { SECOND } from '../../base/time.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Keyring } from '../vault/types.ts';
import { createClosedUnlocks } from './closed-unlocks.ts';
import {
  countRejection,
  dropOldOutcomes,
  emptyState,
  keyOf,
  type Prompt,
  type PromptState,
  recordOutcome,
  storedForm,
  UNLOCK,
  type Verdict,
} from './prompt-state.ts';

export interface QueueDependencies {
  platform: Pick<Platform, 'session' | 'windows' | 'setAppWaiting'>;
  changes: Changes;
  tasks: Tasks;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
}

// The same words for a closed unlock window, since a site must not learn that the wallet was locked.
export const REJECTED: ErrorReport = { code: 'rejected', message: 'The user rejected the request.' };

const SESSION_KEY = 'prompts';
// A live page sends its call again as soon as it sees the worker stop.
const REJOIN_TIME = 5 * SECOND;

type Caller = Pick<Prompt, 'origin' | 'requestId'>;
const callOf = ({ origin, requestId }: Caller): string => `${origin} ${requestId}`;

/** Keeps the state in session storage, and the open windows in step with it. */
export function createPromptQueue({ platform, changes, tasks, vault }: QueueDependencies) {
  const { windows } = platform;
  const state = emptyState();
  const saved = createEmitter();
  const rejected = createEmitter<string>();
  /** Calls from before a restart that have not been sent again since. */
  const unclaimed = new Set<string>();
  let running: Promise<unknown> = Promise.resolve();
  let queued: Promise<void> | undefined;

  const prompts = (): Prompt[] => Object.values(state.pending);
  const save = (): Promise<void> => platform.session.set(SESSION_KEY, storedForm(state));
  const closedUnlocks = createClosedUnlocks(state, platform, () => flushInBackground());
  const hasClosedUnlocks = (): boolean => Object.keys(state.closedUnlocks).length > 0;

  function settle(which: Prompt[], verdict: Verdict): void {
    for (const prompt of which) recordOutcome(state, prompt, verdict);
  }

  /** The unlock window also stands for every prompt that has none of its own. */
  function promptsIn(id: string): Prompt[] {
    return prompts().filter((prompt) => prompt.id === id || (id === UNLOCK && !(prompt.id in state.windows)));
  }

  function reject(id: string): void {
    const refused = promptsIn(id);
    settle(refused, { error: REJECTED });
    if (id === UNLOCK) closedUnlocks.note(refused);
    for (const origin of new Set(refused.map((prompt) => prompt.origin))) {
      countRejection(state, origin);
      rejected.emit(origin);
    }
  }

  function windowClosed(id: string): void {
    reject(id);
    delete state.windows[id];
  }

  async function arrangeWindows(unlocked: boolean): Promise<void> {
    const wanted = new Set(prompts().map(({ id }) => (unlocked || id in state.windows ? id : UNLOCK)));
    for (const [id, windowId] of Object.entries(state.windows)) {
      if (wanted.has(id)) continue;
      delete state.windows[id];
      await windows.close(windowId);
    }
    for (const id of wanted) {
      if (id in state.windows) continue;
      const windowId = await windows.open(id);
      state.windows[id] = windowId;
      if (!(await windows.isOpen(windowId))) {
        windowClosed(id);
        flushInBackground();
      }
    }
  }

  async function bringUpToDate(): Promise<void> {
    queued = undefined;
    try {
      const unlocked = await vault.isUnlocked();
      if (unlocked) {
        settle(
          prompts().filter(({ kind }) => kind === UNLOCK),
          { answer: {} },
        );
        state.closedUnlocks = {};
      }
      dropOldOutcomes(state);
      await save();
      saved.emit();
      await arrangeWindows(unlocked);
      await tasks.run('show that an app waits', closedUnlocks.updateToolbar);
      await save();
    } catch (error) {
      tasks.report('show prompts', error);
      const message = `The wallet could not show its prompt: ${explain(error)}`;
      settle(promptsIn(UNLOCK), { error: { code: 'unavailable', message } });
      saved.emit();
    }
    changes.emit('prompt');
  }

  /** Stores the state, tells those who wait, and opens and closes windows. A burst shares one run. */
  function flush(): Promise<void> {
    queued ??= running.then(bringUpToDate);
    running = queued;
    return queued;
  }

  const flushInBackground = (): void => void tasks.run('show prompts', flush);

  function dropUnclaimed(): Promise<void> {
    for (const prompt of prompts()) {
      if (unclaimed.has(callOf(prompt))) delete state.pending[keyOf(prompt)];
    }
    return flush();
  }

  /** Catches up with what was closed or left while no worker ran. */
  async function restore(): Promise<void> {
    Object.assign(state, await platform.session.get<PromptState>(SESSION_KEY));
    if (prompts().length === 0 && Object.keys(state.windows).length === 0 && !hasClosedUnlocks()) return;
    for (const tabId of new Set(prompts().map((prompt) => prompt.tabId))) {
      const tab = await windows.tab(tabId);
      for (const prompt of prompts().filter((other) => other.tabId === tabId)) {
        if (tab && (tab.origin ?? prompt.origin) === prompt.origin) unclaimed.add(callOf(prompt));
        else settle([prompt], { error: REJECTED });
      }
    }
    for (const [id, windowId] of Object.entries(state.windows)) {
      if (!(await windows.isOpen(windowId))) windowClosed(id);
    }
    // A reload leaves the tab on its origin, and shows only in that nobody asks again.
    tasks.after('drop abandoned prompts', REJOIN_TIME, dropUnclaimed);
    flushInBackground();
  }

  const ready = loadOnce(restore);
  void tasks.run('restore prompts', ready);

  windows.onClosed(async (windowId) => {
    await ready();
    const id = Object.keys(state.windows).find((key) => state.windows[key] === windowId);
    if (id === undefined) return;
    windowClosed(id);
    await flush();
  });
  vault.onLockChange(({ unlocked }) =>
    tasks.run('show prompts', async () => {
      await ready();
      if (unlocked && (prompts().length > 0 || hasClosedUnlocks())) await flush();
    }),
  );

  return {
    state,
    closedUnlocks,
    ready,
    prompts,
    promptsIn,
    settle,
    reject,
    flush,
    flushInBackground,
    claim: (call: Caller): Promise<unknown> => ready().then(() => unclaimed.delete(callOf(call))),
    onRejected: rejected.subscribe,
    /** Resolves once `isDone` holds for the stored state, or the signal aborts. */
    until: (isDone: () => boolean, signal: AbortSignal): Promise<void> =>
      new Promise((resolve) => {
        function check(): void {
          if (!signal.aborted && !isDone()) return;
          unsubscribe();
          signal.removeEventListener('abort', check);
          resolve();
        }
        const unsubscribe = saved.subscribe(check);
        signal.addEventListener('abort', check);
        check();
      }),
  };
}
