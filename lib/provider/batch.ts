/** Chromium sets up shared memory for each message over 64 KB, which costs more than several small ones. */
export const BATCH_CHARACTERS = 30_000;

/** Gathers the messages of one tick into as few posts as fit. `size` estimates a message's characters. */
export function batched<Message>(
  post: (messages: Message[]) => void,
): (message: Message, size?: number) => void {
  let batch: Message[] = [];
  let characters = 0;

  function flush(): void {
    const messages = batch;
    batch = [];
    characters = 0;
    if (messages.length > 0) post(messages);
  }

  return (message, size = 0) => {
    if (characters + size > BATCH_CHARACTERS) flush();
    if (batch.push(message) === 1) queueMicrotask(flush);
    characters += size;
  };
}
