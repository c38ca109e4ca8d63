import { backoffDelay } from '../../base/time.ts';
import { isRefusal } from '../../protocols/dwn/wire/server-refusal.ts';
import type { LinkContext } from './context.ts';

export interface RetryLoop {
  /** Asks for a pass, unless the loop is backing off after a failure. */
  wake(): void;
  /** Asks for a pass, whatever the backoff, once any wait that the server has asked for is over. */
  wakeNow(): void;
  /** Asks for a pass at the latest after this delay. */
  wakeIn(milliseconds: number): void;
  /** Resolves or rejects with a pass that began after this call. */
  run(): Promise<void>;
  /** No pass is under way or asked for, and the last one did not fail. */
  isIdle(): boolean;
  /** Why the last pass failed. */
  error(): unknown;
  /** How many passes have failed in all. */
  failureCount(): number;
}

/** Runs one pass of `work` at a time, and after a failure tries again with backoff. `name` is for the problem log. */
export function createRetryLoop(
  name: string,
  work: () => Promise<void>,
  { timings, signal, tasks, changed }: Pick<LinkContext, 'timings' | 'signal' | 'tasks' | 'changed'>,
): RetryLoop {
  let current: Promise<unknown> = Promise.resolve();
  let queued: Promise<void> | undefined;
  let isRunning = false;
  let cancelTimer: (() => void) | undefined;
  let timerAt = Infinity;
  let failuresInARow = 0;
  let failureCount = 0;
  let error: unknown;
  /** Until then the server has asked to be left alone. */
  let heldUntil = 0;

  function clearTimer(): void {
    cancelTimer?.();
    timerAt = Infinity;
  }
  signal.addEventListener('abort', clearTimer);

  function schedule(delay: number): void {
    if (signal.aborted || Date.now() + delay >= timerAt) return;
    clearTimer();
    timerAt = Date.now() + delay;
    cancelTimer = tasks.after(name, delay, wakeNow);
  }

  async function pass(): Promise<void> {
    queued = undefined;
    isRunning = true;
    clearTimer();
    try {
      signal.throwIfAborted();
      await work();
      failuresInARow = 0;
      heldUntil = 0;
      if (error) changed();
      error = undefined;
    } catch (cause) {
      error = cause;
      failureCount++;
      clearTimer();
      const asked = isRefusal(cause, 'rateLimited') ? cause.retryAfter : 0;
      // A pass that was refused during the wait does not make it longer.
      if (performance.now() >= heldUntil) heldUntil = performance.now() + asked;
      const backoff = backoffDelay(++failuresInARow, timings.firstRetry, timings.longestRetry);
      schedule(Math.max(backoff, heldUntil - performance.now()));
      changed();
      throw cause;
    } finally {
      isRunning = false;
    }
  }

  function run(): Promise<void> {
    if (queued) return queued;
    queued = current.then(pass);
    current = queued.catch((cause: unknown) => tasks.report(name, cause));
    return queued;
  }

  function wakeNow(): void {
    const wait = heldUntil - performance.now();
    // `run` reports the failure.
    if (wait <= 0) return void run();
    clearTimer();
    schedule(wait);
  }

  const isBackingOff = (): boolean => failuresInARow > 0 && timerAt < Infinity;

  return {
    run,
    wakeNow,
    wake: () => void (isBackingOff() || run()),
    wakeIn: (delay) => void (isBackingOff() || schedule(delay)),
    isIdle: () => !queued && !isRunning && !error,
    error: () => error,
    failureCount: () => failureCount,
  };
}
