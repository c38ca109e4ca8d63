// The rate limits of pkarr's relay (relay/src/rate_limiting.rs), in front of the sandbox's.
import type { DidRelay } from './did-relay.ts';
import { type Listening, listenOnLoopback } from './http.ts';

export interface RateLimit {
  burst: number;
  /** The milliseconds in which one more request is allowed. */
  interval: number;
}

export const PKARR_LIMITS = {
  version6: { burst: 10, interval: 2000 },
  version7: { burst: 2, interval: 500 },
} satisfies Record<string, RateLimit>;

export interface LimitedRelay extends Listening {
  counts: { allowed: number; refused: number };
}

/**
 * Another address for the same packets. pkarr limits each client's IP address, and on loopback all have the
 * same, so each limited client gets an address of its own.
 */
export async function startLimitedRelay(
  relay: DidRelay,
  { burst, interval }: RateLimit,
): Promise<LimitedRelay> {
  const counts = { allowed: 0, refused: 0 };
  let fullAt = 0;
  const listening = await listenOnLoopback((request, response) => {
    const now = performance.now();
    const wait = fullAt - (burst - 1) * interval - now;
    if (wait > 0) {
      counts.refused += 1;
      const headers = { 'access-control-allow-origin': '*', 'retry-after': String(Math.floor(wait / 1000)) };
      response.writeHead(429, headers).end('Too many requests.');
      return;
    }
    counts.allowed += 1;
    fullAt = Math.max(fullAt, now) + interval;
    relay.server.emit('request', request, response);
  });
  return { ...listening, counts };
}
