import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { Change } from '../../protocols/dwn/change.ts';
import type { Commit, Reply } from '../../protocols/dwn/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import { applyToReplica } from './apply.ts';
import { createLookupCache } from './lookup-cache.ts';
import { commitDraft } from './store/commit.ts';
import { createPositionCounter } from './store/events.ts';
import { openDraft } from './store/storage.ts';
import type { ReplicaDatabase } from './tables.ts';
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
export function createWriter(db: ReplicaDatabase, tasks: Tasks): Writer {
  const nextPosition = createPositionCounter(db);
  const cache = createLookupCache(db);
  const hooks: CommitHook[] = [];
  const committed = createEmitter<Commit>();
  const local: Job[] = [];
  const pulled: Job[] = [];
  const lock = createKeyedLock();
  const pause: Writer['pause'] = (work) => lock('', work);

  async function store(jobs: Job[]): Promise<{ statuses: Status[][]; commits: Commit[] }> {
    const draft = openDraft(db, nextPosition);
    await cache.preload(
      draft,
      jobs.flatMap((job) => job.changes),
    );
    const commits: Commit[] = [];
    const statuses: Status[][] = [];
    for (const { changes } of jobs) {
      const ofJob: Status[] = [];
      for (const change of changes) {
        const { status, commit } = await applyToReplica(draft, change);
        ofJob.push(status);
        if (commit) commits.push(commit);
      }
      statuses.push(ofJob);
    }
    cache.note(draft);
    await commitDraft(db, draft, commits.length > 0 ? hooks.map((hook) => hook(commits)) : []);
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
        pause(takeTurn).catch(reject);
      }),
    duringCommit(hook) {
      hooks.push(hook);
    },
    // The change is on disk: a listener's fault goes to the problem log, and not to the caller.
    onCommit: (listener) =>
      committed.subscribe((commit) => tasks.run('tell of a commit', () => listener(commit))),
  };
}
