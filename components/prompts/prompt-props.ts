/** What the prompt window gives the screen of one kind of prompt. */
export interface PromptProps<Details, Answer> {
  /** As the browser vouches for it. */
  origin: string;
  details: Details;
  /** The window closes once the answer has been taken. */
  approve(answer: Answer): Promise<void>;
  reject(): Promise<void>;
}
