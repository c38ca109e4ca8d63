import { isExpected } from '../base/errors.ts';
import type { ProblemLog } from './problem-log.ts';

/**
 * Work that nobody waits for. A `name` goes into the problem log, so it is a fixed text, such as
 * "resume sync", with nothing of the user's in it.
 */
export interface Tasks {
  /** Aborts when the features stop. */
  signal: AbortSignal;
  /** Never rejects: a failure goes to `report`. Once the features have stopped, it runs nothing. */
  run(name: string, work: () => unknown): Promise<void>;
  /** Runs `work` after the delay. Returns a function that calls it off. */
  after(name: string, milliseconds: number, work: () => unknown): () => void;
  /** For a `catch` that goes on. It passes over an expected error, and logs any other. */
  report(name: string, error: unknown): void;
}

export function createTasks(log: Pick<ProblemLog, 'add'>, signal: AbortSignal): Tasks {
  const timers = new Set<ReturnType<typeof setTimeout>>();
  signal.addEventListener('abort', () => timers.forEach(clearTimeout));

  function report(name: string, error: unknown): void {
    if (!signal.aborted && !isExpected(error)) log.add(name, error);
  }

  async function run(name: string, work: () => unknown): Promise<void> {
    try {
      if (!signal.aborted) await work();
    } catch (error) {
      report(name, error);
    }
  }

  function after(name: string, milliseconds: number, work: () => unknown): () => void {
    const cancel = (): void => {
      clearTimeout(timer);
      timers.delete(timer);
    };
    const timer = setTimeout(() => {
      cancel();
      void run(name, work);
    }, milliseconds);
    timers.add(timer);
    if (signal.aborted) cancel();
    return cancel;
  }

  return { signal, run, after, report };
}
