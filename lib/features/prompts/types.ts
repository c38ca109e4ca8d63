import type { GenericSchema, InferOutput } from 'valibot';
import type { SiteCall } from '../../runtime/transports/sites/call.ts';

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
