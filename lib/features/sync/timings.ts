import { HOUR, MINUTE, SECOND } from '../../base/time.ts';
import { WIRE_TIMINGS } from '../../protocols/dwn/wire/timings.ts';

/** In milliseconds. */
export const TIMINGS = {
  ...WIRE_TIMINGS,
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
