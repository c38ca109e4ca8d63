import type { AnswerOf, DetailsOf, PromptName } from '../../lib/features/prompts/types.ts';

/** What the prompt window gives the screen of one kind of prompt. */
export interface PromptProps<Name extends PromptName> {
  /** As the browser vouches for it. */
  origin: string;
  details: DetailsOf<Name>;
  /** The window closes once the answer has been taken. */
  approve(answer: AnswerOf<Name>): Promise<void>;
  reject(): Promise<void>;
}
