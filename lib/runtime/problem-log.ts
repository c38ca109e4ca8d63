// Errors that no code expected, kept for bug reports. An error's message may quote whatever was being
// read, such as a key, a record or an account number. So only its type and its place in the code are kept.
import { nameOf } from '../base/errors.ts';
import { createKeyedLock } from '../base/locks.ts';
import type { Changes } from './changes.ts';
import type { KeyValueStore } from './platform/types.ts';

/** Outside the database, whose own failures must be logged too. */
export const PROBLEM_LOG_KEY = 'problemLog';

const MOST_PROBLEMS = 100;
const MOST_FRAMES = 8;
const MOST_CAUSES = 4;
/** The end of a stack frame in Chromium or Firefox: a script, a line and a column. */
const FRAME = /^(?:\s+at .*|[^\s@]*@\S*)\/([\w.-]+\.[cm]?[jt]sx?:\d+:\d+)\)?$/;

export interface Problem {
  /** What the wallet was doing. A fixed text from the code. */
  task: string;
  /** The error's type, followed by those of its causes. */
  types: string[];
  frames: string[];
  /** Repeats of one problem share an entry. */
  count: number;
  lastAt: number;
}

function typesOf(error: unknown, left = MOST_CAUSES): string[] {
  if (error === undefined || left === 0) return [];
  const cause = error instanceof Error ? (error.cause ?? Reflect.get(error, 'inner')) : undefined;
  const name = nameOf(error);
  return [/^\w{1,40}$/.test(name) ? name : 'Error', ...typesOf(cause, left - 1)];
}

function framesOf(error: unknown): string[] {
  if (!(error instanceof Error)) return [];
  // Chromium starts a stack with the message, whose lines could pass for frames.
  const lines = (error.stack ?? '').replace(error.message, '').split('\n');
  return lines.flatMap((line) => FRAME.exec(line)?.[1] ?? []).slice(0, MOST_FRAMES);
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

  return {
    /** Newest first. */
    list: (): Promise<Problem[]> => inTurn('log', read),
    clear: (): Promise<void> => update(() => []),

    add(task: string, error: unknown): void {
      const problem = { task, types: typesOf(error), frames: framesOf(error), count: 1, lastAt: Date.now() };
      update((problems) => {
        const earlier = problems.find((other) => kindOf(other) === kindOf(problem));
        const others = problems.filter((other) => other !== earlier);
        return [{ ...problem, count: (earlier?.count ?? 0) + 1 }, ...others];
      }).catch(() => {
        // A log that cannot be written has nowhere to say so.
      });
    },
  };
}

export type ProblemLog = ReturnType<typeof createProblemLog>;
