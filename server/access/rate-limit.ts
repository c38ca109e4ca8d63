import type { IncomingMessage } from 'node:http';
import { isIPv6 } from 'node:net';
import { BoundedMap } from '../../lib/base/bounded-map.ts';
import { SECOND } from '../../lib/base/time.ts';
import { Refused } from '../refused.ts';
import type { Settings } from '../settings.ts';

/** A client may use this many seconds of its rate at once. */
const BURST_SECONDS = 10;
const LOOPBACK = /^(127\.|::1$)/;

/** One household has a whole /64. */
function networkOf(address: string): string {
  const [head = [], tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const groups = [...head, ...Array(8 - head.length - tail.length).fill('0'), ...tail];
  return groups.slice(0, 4).join(':');
}

/** Each proxy appends the address that it saw. What stands further left, the client may have written. */
export function clientOf({ socket, headers }: IncomingMessage, proxies: number): string {
  const forwarded = proxies > 0 && headers['x-forwarded-for']?.toString().split(',').at(-proxies)?.trim();
  const address = (forwarded || socket.remoteAddress || '').slice(0, 60).replace(/^::ffff:(?=\d+\.)/i, '');
  return isIPv6(address) && !LOOPBACK.test(address) ? networkOf(address) : address;
}

/** Counts one request of a client, and throws if it is one too many. */
export type RateLimit = (client: string) => void;

export function createRateLimit({ limits, limitsLoopback }: Settings): RateLimit {
  const limit = limits.requestsPerSecond;
  // For each client, the time by which its requests so far would have ended at the allowed rate.
  const paidUntil = new BoundedMap<string, number>(100_000);
  return (client) => {
    if (!limit || (!limitsLoopback && LOOPBACK.test(client))) return;
    const now = performance.now();
    const until = Math.max(paidUntil.get(client) ?? 0, now) + SECOND / limit;
    if (until - now > BURST_SECONDS * SECOND) {
      const detail = `Too many requests: this server takes ${limit} a second from one address.`;
      throw new Refused({ reason: 'rateLimited', limit, retryAfterSeconds: 1 }, detail);
    }
    paidUntil.set(client, until);
  };
}
