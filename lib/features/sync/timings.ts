import { HOUR, MINUTE, SECOND } from '../../base/time.ts';

/** In milliseconds. */
export const TIMINGS = {
  /** The longest silence of a server, before its reply or within it. */
  request: 20 * SECOND,
  /** Added per megabyte of an upload, whose progress `fetch` does not show. */
  perMegabyte: 10 * SECOND,
  connect: 8 * SECOND,
  /** Under the 30 seconds after which Chrome stops a worker whose socket is quiet. */
  heartbeat: 20 * SECOND,
  poll: 15 * SECOND,
  firstRetry: SECOND,
  longestRetry: MINUTE,
  comparison: HOUR,
  /** A server that was away may have come back without its data. */
  comparisonAfterOutage: 5 * MINUTE,
  /** Sync stands back until the user's writes pause for this long, but no longer than `longestYield`. */
  quiet: 30,
  longestYield: 2 * SECOND,
};

export type Timings = typeof TIMINGS;
