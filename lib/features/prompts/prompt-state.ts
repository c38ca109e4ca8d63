import type { ErrorReport } from '../../base/errors.ts';
import { MINUTE } from '../../base/time.ts';
import { jsonSize, lastWithin } from '../../base/trim.ts';
import type { DetailsOf, PromptName } from './types.ts';

/** The kind of a call that only waits for an unlock, and the id of the one window that they all share. */
export const UNLOCK = 'unlock';

const REJECTIONS_BEFORE_PAUSE = 3;
const PAUSE = MINUTE;
// Long enough for a page to send its call again after the worker has stopped.
const OUTCOME_LIFETIME = 10 * MINUTE;

// What sites can make prompts keep in `storage.session`, in bytes and for all of them together.
const OPEN_PROMPT_BYTES = 2_500_000;
const ANSWER_BYTES = 2_000_000;
const BYTES_OF_EACH_OTHER_LIST = 100_000;

export interface Prompt<Name extends PromptName = PromptName> {
  id: string;
  origin: string;
  tabId: number;
  requestId: string;
  kind: Name;
  details: DetailsOf<Name>;
}

export type Verdict = { answer: unknown } | { error: ErrorReport };
export type Outcome = Verdict & { origin: string; details?: unknown; at: number };

/** All that prompts must remember when the worker stops. Prompts and outcomes are under `keyOf`. */
export interface PromptState {
  pending: Record<string, Prompt>;
  outcomes: Record<string, Outcome>;
  /** By prompt id. */
  windows: Record<string, number>;
  /** By origin. */
  rejections: Record<string, { inARow: number; pausedUntil: number }>;
  /** By origin: when the user closed the unlock window on it, and the open tab that still waits. */
  closedUnlocks: Record<string, { at: number; tabId?: number }>;
}

export function emptyState(): PromptState {
  return { pending: {}, outcomes: {}, windows: {}, rejections: {}, closedUnlocks: {} };
}

export function hasRoomFor(state: PromptState, prompt: Prompt): boolean {
  if (prompt.kind === UNLOCK) return true;
  const open = Object.values(state.pending).filter(({ kind }) => kind !== UNLOCK);
  return jsonSize([open, prompt]) <= OPEN_PROMPT_BYTES;
}

/** The state, cut to its bounds. A call whose entry is left out asks again if the worker stops. */
export function storedForm(state: PromptState): PromptState {
  const newest = <Value>(entries: [string, Value][], bytes = BYTES_OF_EACH_OTHER_LIST) =>
    Object.fromEntries(lastWithin(entries, bytes));
  const [pending, outcomes] = [Object.entries(state.pending), Object.entries(state.outcomes)];
  return {
    windows: state.windows,
    pending: {
      ...Object.fromEntries(pending.filter(([, { kind }]) => kind !== UNLOCK)),
      ...newest(pending.filter(([, { kind }]) => kind === UNLOCK)),
    },
    // Apart, so that a flood of refusals or unlocks cannot push out what the user approved.
    outcomes: {
      ...newest(
        outcomes.filter(([, { details }]) => details !== undefined),
        ANSWER_BYTES,
      ),
      ...newest(outcomes.filter(([, { details }]) => details === undefined)),
    },
    rejections: newest(Object.entries(state.rejections)),
    closedUnlocks: newest(Object.entries(state.closedUnlocks)),
  };
}

export function keyOf({ origin, kind, requestId }: Pick<Prompt, 'origin' | 'kind' | 'requestId'>): string {
  return `${origin} ${kind} ${requestId}`;
}

export function recordOutcome(state: PromptState, prompt: Prompt, verdict: Verdict): void {
  const { origin, details } = prompt;
  delete state.pending[keyOf(prompt)];
  state.outcomes[keyOf(prompt)] = {
    ...verdict,
    origin,
    at: Date.now(),
    ...('answer' in verdict && { details }),
  };
}

export function dropOldOutcomes(state: PromptState): void {
  for (const [key, { at }] of Object.entries(state.outcomes)) {
    if (Date.now() - at > OUTCOME_LIFETIME) delete state.outcomes[key];
  }
}

export function countRejection(state: PromptState, origin: string): void {
  const inARow = (state.rejections[origin]?.inARow ?? 0) + 1;
  state.rejections[origin] =
    inARow < REJECTIONS_BEFORE_PAUSE
      ? { inARow, pausedUntil: 0 }
      : { inARow: 0, pausedUntil: Date.now() + PAUSE };
}

/** How long the origin must still wait, in milliseconds. */
export function pauseLeft(state: PromptState, origin: string): number {
  return Math.max(0, (state.rejections[origin]?.pausedUntil ?? 0) - Date.now());
}
