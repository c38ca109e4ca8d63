import { SECOND } from '../../../base/time.ts';

/** In milliseconds. */
export const WIRE_TIMINGS = {
  /** The longest silence of a server, before its reply or within it. */
  request: 20 * SECOND,
  /** Added per megabyte of an upload, whose progress `fetch` does not show. */
  perMegabyte: 10 * SECOND,
  connect: 8 * SECOND,
  /** Under the 30 seconds after which Chrome stops a worker whose socket is quiet. */
  heartbeat: 20 * SECOND,
};

export type WireTimings = typeof WIRE_TIMINGS;
