import { sleep } from '../../base/time.ts';
import type { Timings } from './timings.ts';

/** Lets sync stand back while the user's own writes keep coming. */
export function createPacer({ quiet, longestYield }: Timings) {
  let lastWrite = -Infinity;
  return {
    noteUserWrite(): void {
      lastWrite = performance.now();
    },
    async turn(): Promise<void> {
      const deadline = performance.now() + longestYield;
      while (performance.now() < Math.min(lastWrite + quiet, deadline)) await sleep(quiet);
    },
  };
}
