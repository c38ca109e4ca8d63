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

/** How long to wait for the answer to a request of this many bytes. */
export const patienceFor = (bytes: number, timings: WireTimings): number =>
  timings.request + (bytes / 1_000_000) * timings.perMegabyte;
