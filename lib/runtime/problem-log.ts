// Errors that no code expected, kept for bug reports.
import { type Trace, traceOf } from '../base/error-trace.ts';
import { createKeyedLock } from '../base/locks.ts';
import type { Changes } from './changes.ts';
import type { KeyValueStore } from './platform/types.ts';

/** Outside the database, whose own failures must be logged too. */
export const PROBLEM_LOG_KEY = 'problemLog';

const MOST_PROBLEMS = 100;

export interface Problem extends Trace {
  /** What the wallet was doing. A fixed text from the code. */
  task: string;
  /** Repeats of one problem share an entry. */
  count: number;
  lastAt: number;
}

const kindOf = ({ task, types, frames }: Problem): string => JSON.stringify([task, types, frames]);

export function createProblemLog(store: KeyValueStore, changes: Changes) {
  const inTurn = createKeyedLock();
  const read = async (): Promise<Problem[]> => (await store.get<Problem[]>(PROBLEM_LOG_KEY)) ?? [];

  const update = (change: (problems: Problem[]) => Problem[]): Promise<void> =>
    inTurn('log', async () => {
      await store.set(PROBLEM_LOG_KEY, change(await read()).slice(0, MOST_PROBLEMS));
      changes.emit('problem');
    });

  const addTrace = (task: string, { types, frames }: Trace): Promise<void> =>
    update((problems) => {
      const problem = { task, types, frames, count: 1, lastAt: Date.now() };
      const earlier = problems.find((other) => kindOf(other) === kindOf(problem));
      const others = problems.filter((other) => other !== earlier);
      return [{ ...problem, count: (earlier?.count ?? 0) + 1 }, ...others];
    });

  return {
    /** Newest first. */
    list: (): Promise<Problem[]> => inTurn('log', read),
    clear: (): Promise<void> => update(() => []),
    /** For an error of a wallet page, which cannot cross the port itself. */
    addTrace,

    add(task: string, error: unknown): void {
      addTrace(task, traceOf(error)).catch(() => {
        // A log that cannot be written has nowhere to say so.
      });
    },
  };
}

export type ProblemLog = ReturnType<typeof createProblemLog>;
