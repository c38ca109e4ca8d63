import { sleep } from '../../base/time.ts';
import type { Timings } from './timings.ts';

/** Lets sync stand back while the user's own writes keep coming. A single write goes out at once. */
export function createUserPriority(
  { quiet, longestYield }: Timings,
  signal: AbortSignal,
  changesUnderWay: () => number,
) {
  let lastWrite = -Infinity;
  let busyUntil = -Infinity;
  // The commits of a burst can lie further apart than `quiet`.
  const isBusy = (): boolean => performance.now() < busyUntil || changesUnderWay() > 1;
  return {
    noteUserWrite(): void {
      const now = performance.now();
      if (now - lastWrite < quiet) busyUntil = now + quiet;
      lastWrite = now;
    },
    async yieldToUser(): Promise<void> {
      const deadline = performance.now() + longestYield;
      while (!signal.aborted && isBusy() && performance.now() < deadline) await sleep(quiet, signal);
    },
  };
}
