import type { ErrorReport } from '../../base/errors.ts';
import { MINUTE } from '../../base/time.ts';
import type { DetailsOf, PromptName } from './types.ts';

/** The kind of a call that only waits for an unlock, and the id of the one window that they all share. */
export const UNLOCK = 'unlock';

const REJECTIONS_BEFORE_PAUSE = 3;
const PAUSE = MINUTE;
// Long enough for a page to send its call again after the worker has stopped.
const OUTCOME_LIFETIME = 10 * MINUTE;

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
}

export function emptyState(): PromptState {
  return { pending: {}, outcomes: {}, windows: {}, rejections: {} };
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
