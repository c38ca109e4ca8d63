// Keeps the requests to each relay within its rate limit. A relay does not announce its limit, and some have
// none, so requests go at once until one is refused with 429. From then on they wait in one queue for that
// relay, and the time between them grows until the refusals end.
import { type RequestOptions, request } from '../../../base/http.ts';
import { MINUTE, SECOND, sleep } from '../../../base/time.ts';

/** pkarr 7 allows two requests a second. Doubled twice, this fits the one in 2 s of pkarr 5 and 6. */
const FIRST_INTERVAL = 0.52 * SECOND;
const LONGEST_INTERVAL = 8 * FIRST_INTERVAL;
/** After this long without a request, a relay allows a full burst again. */
const QUIET_TIME = 30 * SECOND;
/** Another device at the same address may have caused the refusals, so a run of successes speeds up again. */
const SUCCESSES_TO_SPEED_UP = 20;
const LONGEST_WAIT = MINUTE;
const LONGEST_RETRY_AFTER = 10 * MINUTE;
const MAX_TRIES = 6;

interface Pace {
  /** 0 while the relay has refused nothing. */
  interval: number;
  /** When the next request may go. */
  nextAt: number;
  /** Counts the slowdowns, so that a burst that is refused together slows down once. */
  slowdowns: number;
  successes: number;
  queue: Promise<unknown>;
}

/** By origin, and for the whole process, since a relay counts all requests from one address together. */
const paces = new Map<string, Pace>();

function paceOf(address: string): Pace {
  const key = URL.parse(address)?.origin ?? address;
  const pace = paces.get(key) ?? {
    interval: 0,
    nextAt: 0,
    slowdowns: 0,
    successes: 0,
    queue: Promise.resolve(),
  };
  paces.set(key, pace);
  if (performance.now() > pace.nextAt + QUIET_TIME) pace.interval = 0;
  return pace;
}

/** Whether requests to this relay wait their turn at present. */
export const isPaced = (relay: string): boolean => paceOf(relay).interval > 0;

/** The header holds seconds or a date. */
function retryAfter({ headers }: Response): number {
  const text = headers.get('retry-after')?.trim() ?? '';
  const wait = /^\d+$/.test(text) ? Number(text) * SECOND : Date.parse(text) - Date.now();
  return Math.min(wait || 0, LONGEST_RETRY_AFTER);
}

/** False if the turn would come after the deadline, or is no longer wanted. */
function takeTurn(pace: Pace, deadline: number, signal?: AbortSignal): Promise<boolean> {
  const turn = pace.queue.then(async () => {
    const isWanted = (): boolean => !signal?.aborted && pace.nextAt <= deadline;
    while (isWanted() && pace.nextAt > performance.now())
      await sleep(pace.nextAt - performance.now(), signal);
    if (!isWanted()) return false;
    pace.nextAt = performance.now() + pace.interval;
    return true;
  });
  pace.queue = turn;
  return new Promise((resolve) => {
    if (signal?.aborted) resolve(false);
    signal?.addEventListener('abort', () => resolve(false), { once: true });
    void turn.then(resolve);
  });
}

function noteSuccess(pace: Pace): void {
  pace.successes += 1;
  if (pace.successes < SUCCESSES_TO_SPEED_UP) return;
  pace.successes = 0;
  pace.interval = pace.interval > FIRST_INTERVAL ? pace.interval / 2 : 0;
}

function noteRefusal(pace: Pace, response: Response, slowdownsBefore: number): void {
  if (pace.slowdowns === slowdownsBefore) {
    pace.slowdowns += 1;
    pace.interval = Math.min(2 * pace.interval || FIRST_INTERVAL, LONGEST_INTERVAL);
  }
  pace.successes = 0;
  // pkarr rounds Retry-After down, often to 0, so the interval is the least wait.
  pace.nextAt = Math.max(pace.nextAt, performance.now() + Math.max(pace.interval, retryAfter(response)));
}

/** Undefined when the relay's rate limit let the request through neither at once nor within a minute. */
export async function pacedRequest(
  address: string,
  options: RequestOptions & { signal?: AbortSignal },
): Promise<Response | undefined> {
  const pace = paceOf(address);
  const deadline = performance.now() + LONGEST_WAIT;
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    if (pace.interval > 0 && !(await takeTurn(pace, deadline, options.signal))) break;
    const { slowdowns } = pace;
    const response = await request(address, options);
    if (response.status !== 429) {
      // An answer from the first burst says nothing about the present pace.
      if (pace.slowdowns === slowdowns) noteSuccess(pace);
      return response;
    }
    noteRefusal(pace, response, slowdowns);
    await response.body?.cancel().catch(() => undefined);
  }
  return undefined;
}
