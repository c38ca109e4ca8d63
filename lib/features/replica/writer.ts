import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { applyChange, type Change } from '../../protocols/dwn/change.ts';
import { Draft, type ReplicaDatabase } from '../../protocols/dwn/store/draft.ts';
import { createPositionCounter } from '../../protocols/dwn/store/event-log.ts';
import type { Commit, Reply } from '../../protocols/dwn/types.ts';
import { createKnownRows } from './lookup-cache.ts';
import { commitDraft } from './store/commit.ts';
import type { CommitHook } from './types.ts';

type Status = Reply['status'];

interface Job {
  changes: Change[];
  resolve(statuses: Status[]): void;
  reject(error: unknown): void;
}

export interface Writer {
  /** Resolves once the changes are on disk. They share one transaction. */
  write(changes: Change[]): Promise<Status[]>;
  /** Runs `work` while nothing is being written. */
  pause<Result>(work: () => Promise<Result>): Promise<Result>;
  duringCommit(hook: CommitHook): void;
  onCommit: Subscribe<Commit>;
}

const MAX_GROUP = 256;

/** The only writer of the replica. What arrives during one commit shares the next. */
export function createWriter(db: ReplicaDatabase): Writer {
  const nextPosition = createPositionCounter(db);
  const known = createKnownRows(db);
  const hooks: CommitHook[] = [];
  const committed = createEmitter<Commit>();
  const local: Job[] = [];
  const pulled: Job[] = [];
  let turn: Promise<unknown> = Promise.resolve();

  async function store(jobs: Job[]): Promise<{ statuses: Status[][]; commits: Commit[] }> {
    const draft = new Draft(db, nextPosition);
    await known.preload(
      draft,
      jobs.flatMap((job) => job.changes),
    );
    const commits: Commit[] = [];
    const statuses: Status[][] = [];
    for (const { changes } of jobs) {
      const ofJob: Status[] = [];
      for (const change of changes) {
        const { status, commit } = await applyChange(draft, change);
        ofJob.push(status);
        if (commit) commits.push(commit);
      }
      statuses.push(ofJob);
    }
    known.note(draft);
    await commitDraft(draft, commits.length > 0 ? hooks.map((hook) => hook(commits)) : []);
    return { statuses, commits };
  }

  async function settle(jobs: Job[]): Promise<void> {
    try {
      const { statuses, commits } = await store(jobs);
      for (const commit of commits) committed.emit(commit);
      for (const [index, job] of jobs.entries()) job.resolve(statuses[index] ?? []);
    } catch (error) {
      // One record that does not fit the disk must not take its neighbours with it.
      if (jobs.length === 1) jobs[0]?.reject(error);
      else for (const job of jobs) await settle([job]);
    }
  }

  function pause<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = turn.then(work);
    turn = result.catch(() => {});
    return result;
  }

  /** The user's own calls go first. There is one turn for each job, so none is left waiting. */
  async function takeTurn(): Promise<void> {
    const jobs = local.length > 0 ? local.splice(0, MAX_GROUP) : pulled.splice(0, 1);
    if (jobs.length > 0) await settle(jobs);
  }

  return {
    pause,
    write: (changes) =>
      new Promise((resolve, reject) => {
        const isLocal = changes.length === 1 && changes[0]?.source === undefined;
        (isLocal ? local : pulled).push({ changes, resolve, reject });
        void pause(takeTurn);
      }),
    duringCommit: (hook) => void hooks.push(hook),
    onCommit: (listener) =>
      committed.subscribe((commit) => {
        try {
          listener(commit);
        } catch (error) {
          // The change is on disk: a listener's fault goes to the console, and not to the caller.
          void Promise.reject(error);
        }
      }),
  };
}
