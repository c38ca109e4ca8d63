import { backoffDelay } from '../../base/time.ts';
import type { Timings } from './timings.ts';

export interface Lane {
  /** Asks for a pass, unless the lane is backing off after a failure. */
  wake(): void;
  /** Asks for a pass at the latest after this delay. */
  wakeIn(milliseconds: number): void;
  /** Resolves or rejects with a pass that began after this call. */
  run(): Promise<void>;
  /** Why the last pass failed. */
  error(): unknown;
}

/** Runs one pass of `work` at a time, and after a failure tries again with backoff. */
export function createLane(
  work: () => Promise<void>,
  { timings, signal, changed }: { timings: Timings; signal: AbortSignal; changed(): void },
): Lane {
  let current: Promise<unknown> = Promise.resolve();
  let queued: Promise<void> | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let timerAt = Infinity;
  let failures = 0;
  let error: unknown;

  function clearTimer(): void {
    clearTimeout(timer);
    timerAt = Infinity;
  }
  signal.addEventListener('abort', clearTimer);

  function schedule(delay: number): void {
    if (signal.aborted || Date.now() + delay >= timerAt) return;
    clearTimer();
    timerAt = Date.now() + delay;
    timer = setTimeout(run, delay);
  }

  async function pass(): Promise<void> {
    queued = undefined;
    clearTimer();
    try {
      signal.throwIfAborted();
      await work();
      failures = 0;
      if (error) changed();
      error = undefined;
    } catch (cause) {
      error = cause;
      clearTimer();
      schedule(backoffDelay(++failures, timings.firstRetry, timings.longestRetry));
      changed();
      throw cause;
    }
  }

  function run(): Promise<void> {
    if (queued) return queued;
    queued = current.then(pass);
    current = queued.catch(() => {});
    return queued;
  }

  const isBackingOff = (): boolean => failures > 0 && timerAt < Infinity;

  return {
    run,
    wake: () => void (isBackingOff() || run()),
    wakeIn: (delay) => void (isBackingOff() || schedule(delay)),
    error: () => error,
  };
}
