import type { StoredBlob } from '../../base/crypto/sealed-blob.ts';
import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { createKeyedLock } from '../../base/locks.ts';
import type { Change } from '../../protocols/dwn/change.ts';
import type { Draft } from '../../protocols/dwn/store/draft.ts';
import type { Commit, Reply } from '../../protocols/dwn/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import { applyToReplica } from './apply.ts';
import { createLookupCache } from './lookup-cache.ts';
import { finishPrune } from './pruning.ts';
import { commitDraft } from './store/commit.ts';
import { createPositionCounter } from './store/events.ts';
import { loadPrunedTrees, prunedTrees, setPrunedTrees } from './store/pruned-trees.ts';
import { openDraft } from './store/storage.ts';
import type { PruneRow, ReplicaDatabase } from './tables.ts';
import type { CommitHook, Work } from './types.ts';

type Status = Reply['status'];

interface Job {
  changes: Change[];
  resolve(statuses: Status[]): void;
  reject(error: unknown): void;
}

interface Result {
  job: Job;
  statuses: Status[];
  prunes: PruneRow[];
}

interface Judged {
  draft: Draft<StoredBlob>;
  results: Result[];
  commits: Commit[];
}

export interface Writer {
  /** Resolves once the changes are on disk. They share one transaction. */
  write(changes: Change[]): Promise<Status[]>;
  /** Runs `work` while nothing is being written. */
  pause<Result>(work: () => Promise<Result>): Promise<Result>;
  duringCommit(hook: CommitHook): void;
  onCommit: Subscribe<Commit>;
  /** Goes on with the large prunes that a stop or a lock broke off. It never rejects. */
  resumePrunes(): Promise<void>;
  onPruned: Subscribe<void>;
}

const MAX_GROUP = 256;

/** The only writer of the replica. What arrives during one commit shares the next, and is judged meanwhile. */
export function createWriter(db: ReplicaDatabase, tasks: Tasks): Writer {
  const nextPosition = createPositionCounter(db);
  const cache = createLookupCache(db);
  const hooks: CommitHook[] = [];
  const committed = createEmitter<Commit>();
  const local: Job[] = [];
  const pulled: Job[] = [];
  const lock = createKeyedLock();
  /** The commit that is under way. It resolves to its jobs if they must be tried again. */
  let flushing: Promise<Job[]> | undefined;
  const pause: Writer['pause'] = (work) => lock('', () => endFlush().then(work));
  const workFor = (commits: Commit[]): Work[] =>
    commits.length > 0 ? hooks.map((hook) => hook(commits)) : [];
  const pruned = createEmitter<void>();
  const oneRunAtATime = createKeyedLock();
  loadPrunedTrees(db);

  /** After a failure the trees stay hidden, so their deletes hold all the same. */
  const finishPrunes = (trees: readonly string[]): Promise<void> =>
    tasks.run('finish pruning a record', async () => {
      for (const tree of trees) {
        await oneRunAtATime(tree, () => finishPrune(db, tree, { pause, workFor }));
        pruned.emit();
      }
    });

  async function judge(jobs: Job[]): Promise<Judged> {
    const draft = openDraft(db, nextPosition);
    await cache.preload(
      draft,
      jobs.flatMap((job) => job.changes),
    );
    const commits: Commit[] = [];
    const results: Result[] = [];
    for (const job of jobs) {
      const result: Result = { job, statuses: [], prunes: [] };
      for (const change of job.changes) {
        const { status, commit, prune } = await applyToReplica(draft, change);
        result.statuses.push(status);
        if (commit) commits.push(commit);
        if (prune) result.prunes.push(prune);
      }
      results.push(result);
    }
    return { draft, results, commits };
  }

  async function store({ draft, results, commits }: Judged, onBegun?: () => void): Promise<void> {
    cache.note(draft);
    const prunes = results.flatMap((result) => result.prunes);
    const work = [{ table: db.dwnTasks, rows: prunes }, ...workFor(commits)];
    // The next draft must already hide a pruned tree.
    await commitDraft(db, draft, work, prunes.length === 0 ? onBegun : undefined);
    if (prunes.length > 0) setPrunedTrees(db, [...prunedTrees(db), ...prunes.map(({ id }) => id)]);
    for (const commit of commits) committed.emit(commit);
    for (const { job, statuses, prunes } of results) {
      if (prunes.length === 0) job.resolve(statuses);
      else void finishPrunes(prunes.map(({ id }) => id)).then(() => job.resolve(statuses));
    }
  }

  /** One record that does not fit the disk must not take its neighbours with it. */
  async function storeOneByOne(jobs: Job[]): Promise<void> {
    for (const job of jobs) await judge([job]).then(store).catch(job.reject);
  }

  /** Call it under the lock. Resolves to whether the last commit went through at the first try. */
  async function endFlush(): Promise<boolean> {
    const failed = (await flushing) ?? [];
    flushing = undefined;
    await storeOneByOne(failed);
    return failed.length === 0;
  }

  /** Resolves when the next group may be judged, which is mostly before this one is on disk. */
  const beginFlush = (jobs: Job[], judged: Judged): Promise<void> =>
    new Promise((onBegun) => {
      function afterFailure(error: unknown): Job[] {
        if (jobs.length === 1) jobs[0]?.reject(error);
        else void lock('', endFlush);
        return jobs.length === 1 ? [] : jobs;
      }
      flushing = store(judged, onBegun)
        .then(() => [], afterFailure)
        .finally(onBegun);
    });

  /** The user's own calls go first. There is one turn for each job, so none is left waiting. */
  async function takeTurn(): Promise<void> {
    const jobs = local.length > 0 ? local.splice(0, MAX_GROUP) : pulled.splice(0, 1);
    if (jobs.length === 0) return;
    const judged = await judge(jobs).catch(() => undefined);
    // Jobs that were tried again came after this draft had read its rows.
    const isCurrent = await endFlush();
    await (judged && isCurrent ? beginFlush(jobs, judged) : storeOneByOne(jobs));
  }

  return {
    pause,
    write: (changes) =>
      new Promise((resolve, reject) => {
        const isLocal = changes.length === 1 && changes[0]?.source === undefined;
        (isLocal ? local : pulled).push({ changes, resolve, reject });
        lock('', takeTurn).catch(reject);
      }),
    resumePrunes: () =>
      tasks.run('resume pruning', async () => finishPrunes(await db.dwnTasks.toCollection().primaryKeys())),
    onPruned: pruned.subscribe,
    duringCommit(hook) {
      hooks.push(hook);
    },
    // The change is on disk: a listener's fault goes to the problem log, and not to the caller.
    onCommit: (listener) =>
      committed.subscribe((commit) => tasks.run('tell of a commit', () => listener(commit))),
  };
}
