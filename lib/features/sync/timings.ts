import { HOUR, MINUTE, SECOND } from '../../base/time.ts';
import { WIRE_TIMINGS } from '../../protocols/dwn/wire/timings.ts';

/** In milliseconds. */
export const TIMINGS = {
  ...WIRE_TIMINGS,
  poll: 15 * SECOND,
  firstRetry: SECOND,
  longestRetry: MINUTE,
  comparison: HOUR,
  /** A server that was away may have crashed, and hold records that its log lacks. */
  comparisonAfterOutage: 5 * MINUTE,
  /** How long a move waits for an old server that does not answer. */
  moveWithoutOldServer: 30 * SECOND,
  /** How often the relays are asked whether an identity has left a server that does not answer. */
  moveLookup: 2 * MINUTE,
  /** Sync stands back until the user's writes pause for this long, but no longer than `longestYield`. */
  quiet: 30,
  longestYield: 2 * SECOND,
};

export type Timings = typeof TIMINGS;
