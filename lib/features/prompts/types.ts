import type { GenericSchema, InferInput, InferOutput } from 'valibot';
import type { SiteCall } from '../../runtime/transports/sites/call.ts';

/** What a kind of prompt shows, and the schema of what approving it hands back. */
export interface PromptType<Details, Answer extends GenericSchema> {
  details: Details;
  answer: Answer;
}

/**
 * Every kind of prompt, by name. A feature adds its own with `declare module`. A kind that is not here
 * cannot be raised, and one that is here must have a screen.
 */
export interface PromptTypes {
  unlock: PromptType<undefined, GenericSchema>;
}

export type PromptName = keyof PromptTypes;
export type DetailsOf<Name extends PromptName> = PromptTypes[Name]['details'];
/** As the screen gives it. */
export type AnswerOf<Name extends PromptName> = InferInput<PromptTypes[Name]['answer']>;

export interface PromptKind<Name extends PromptName> {
  name: Name;
  answer: PromptTypes[Name]['answer'];
}

export interface Answered<Name extends PromptName> {
  answer: InferOutput<PromptTypes[Name]['answer']>;
  details: DetailsOf<Name>;
  answeredAt: number;
}

/** What other services use of prompts. */
export interface Prompter {
  /**
   * Shows a prompt, after an unlock where one is needed, and resolves the user's answer. Rejects with
   * `rejected`, `rateLimited` or `forbidden`. A call that is sent again joins its open prompt or gets the
   * stored answer, with the first `details`; so the effect must be safe to repeat for one `requestId`.
   */
  ask<Name extends PromptName>(
    call: SiteCall,
    kind: PromptKind<Name>,
    details: DetailsOf<Name>,
  ): Promise<Answered<Name>>;
  /** Resolves at once while unlocked. Otherwise all callers share one unlock prompt. */
  ensureUnlocked(call: SiteCall): Promise<void>;
}
