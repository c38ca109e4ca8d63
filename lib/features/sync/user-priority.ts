import { sleep } from '../../base/time.ts';
import type { Timings } from './timings.ts';

/** Lets sync stand back while the user's own writes keep coming. A single write goes out at once. */
export function createUserPriority({ quiet, longestYield }: Timings, signal: AbortSignal) {
  let lastWrite = -Infinity;
  let busyUntil = -Infinity;
  return {
    noteUserWrite(): void {
      const now = performance.now();
      if (now - lastWrite < quiet) busyUntil = now + quiet;
      lastWrite = now;
    },
    async yieldToUser(): Promise<void> {
      const deadline = performance.now() + longestYield;
      while (!signal.aborted && performance.now() < Math.min(busyUntil, deadline)) await sleep(quiet, signal);
    },
  };
}
