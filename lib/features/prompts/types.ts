import type { GenericSchema, InferOutput } from 'valibot';

/** Who calls, as the browser vouches for it, and which call this is. */
export interface SiteCall {
  origin: string;
  tabId: number;
  frameId: number;
  /** False in a frame whose origin is not the tab's. */
  mayPrompt: boolean;
  /** Whether the bridge saw user activation when the page made the call. */
  hasGesture: boolean;
  /** Unique to this call, and the same when the page sends it again after the worker has stopped. */
  requestId: string;
  /** Aborts when the page goes away. */
  signal: AbortSignal;
  /** Fires a `CustomEvent` on this page's `window.web5`. */
  emit(type: string, detail?: unknown): void;
}

/** A kind of prompt: what it shows, and what approving it hands back. */
export interface PromptKind<Details, Answer extends GenericSchema> {
  name: string;
  answer: Answer;
  /** Carries the type only. */
  details?: Details;
}

/** What other services use of prompts. */
export interface Prompter {
  /**
   * Shows a prompt, after an unlock where one is needed, and resolves the user's answer. Rejects with
   * `rejected`, `rateLimited` or `forbidden`. A call that is sent again joins its open prompt or gets the
   * stored answer, with the first `details`; so the effect must be safe to repeat for one `requestId`.
   */
  ask<Details, Answer extends GenericSchema>(
    call: SiteCall,
    kind: PromptKind<Details, Answer>,
    details: Details,
  ): Promise<{ answer: InferOutput<Answer>; details: Details }>;
  /** Resolves at once while unlocked. Otherwise all callers share one unlock prompt. */
  ensureUnlocked(call: SiteCall): Promise<void>;
}
