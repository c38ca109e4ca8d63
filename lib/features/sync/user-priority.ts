import { sleep } from '../../base/time.ts';
import type { Timings } from './timings.ts';

/** Lets sync stand back while the user's own writes keep coming. */
export function createUserPriority({ quiet, longestYield }: Timings, signal: AbortSignal) {
  let lastWrite = -Infinity;
  return {
    noteUserWrite(): void {
      lastWrite = performance.now();
    },
    async yieldToUser(): Promise<void> {
      const deadline = performance.now() + longestYield;
      while (!signal.aborted && performance.now() < Math.min(lastWrite + quiet, deadline))
        await sleep(quiet, signal);
    },
  };
}
