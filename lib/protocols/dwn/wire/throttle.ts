// A rate limit counts all of a device's requests together, so the wait that a server asks for holds for
// every identity. A short one is sat out here, and the caller hears only of a long one.
import { BoundedMap } from '../../../base/bounded-map.ts';
import { SECOND, sleep } from '../../../base/time.ts';
import { isRefusal, type ServerRefusal } from './server-refusal.ts';

const LONGEST_WAIT = 3 * SECOND;
const MOST_TRIES = 8;
/** A limit counts as in force for this long after its last wait has ended. */
const REMEMBERED_FOR = 5 * SECOND;
const REMEMBERED_SERVERS = 100;

export function createThrottle() {
  const holds = new BoundedMap<string, { until: number; refusal: ServerRefusal }>(REMEMBERED_SERVERS);
  const waitFor = (server: string): number => (holds.get(server)?.until ?? -Infinity) - performance.now();

  return {
    isSlowed: (server: string): boolean => waitFor(server) > -REMEMBERED_FOR,

    async run<Result>(server: string, signal: AbortSignal, send: () => Promise<Result>): Promise<Result> {
      for (let tries = 1; ; tries++) {
        const wait = waitFor(server);
        if (wait > LONGEST_WAIT) throw holds.get(server)?.refusal;
        // Spread out, so that those who waited together are not refused together.
        if (wait > 0) await sleep(wait * (1 + Math.random() / 2), signal);
        try {
          return await send();
        } catch (error) {
          if (!isRefusal(error, 'rateLimited') || !error.retryAfter) throw error;
          holds.set(server, { until: performance.now() + error.retryAfter, refusal: error });
          if (tries >= MOST_TRIES) throw error;
        }
      }
    },
  };
}
