import { WalletError } from '../../base/errors.ts';
import { createCommitHook } from './commit-hook.ts';
import { tidyConflicts } from './conflicts/conflicts.ts';
import { createConflictList } from './conflicts/list.ts';
import type { SyncContext, SyncDependencies } from './context.ts';
import { createLinks } from './links.ts';
import { createLockedSending } from './locked-sending.ts';
import { syncFully } from './rounds.ts';
import { createMoveLookup } from './servers/moves-elsewhere.ts';
import { createRegistrar } from './servers/registration.ts';
import { createServers } from './servers/servers.ts';
import { createStatus, type ServerStatus, statesOf, summarize } from './status.ts';
import { TIMINGS, type Timings } from './timings.ts';
import type { SyncControl } from './types.ts';
import { createUserPriority } from './user-priority.ts';

const ALARM_MINUTES = 1;
const ANNOUNCE_MILLISECONDS = 200;

export function createSync(dependencies: SyncDependencies, timings: Timings = TIMINGS) {
  const { db, platform, changes, tasks, vault, identities, replica } = dependencies;
  const userPriority = createUserPriority(timings, tasks.signal, replica.changesUnderWay);
  let isAnnouncing = false;

  function changed(): void {
    if (isAnnouncing) return;
    isAnnouncing = true;
    tasks.after('announce sync status', ANNOUNCE_MILLISECONDS, () => {
      isAnnouncing = false;
      changes.emit('sync');
    });
  }

  const context: SyncContext = { ...dependencies, timings, yieldToUser: userPriority.yieldToUser, changed };
  const registrar = createRegistrar(context);
  const links = createLinks(context, registrar);
  const servers = createServers(context, links, registrar);
  const lookForMoves = createMoveLookup(context);
  const lockedSending = createLockedSending(context, () => {
    for (const link of links.known() ?? []) link.resume();
  });
  const statusOf = createStatus(registrar);
  const status = async (did?: string): Promise<ServerStatus[]> =>
    Promise.all((await links.of(did)).map(statusOf));

  /** After a failure the alarm tries again. */
  function resume(did?: string): Promise<void> {
    return tasks.run('resume sync', async () => {
      const [running] = await Promise.all([links.refresh(), lockedSending.review()]);
      for (const link of running) if (!did || link.context.did === did) link.resume();
      await tidyConflicts(context);
      changed();
      if (!did) await Promise.all([servers.finishMoves(), lookForMoves(await links.of())]);
    });
  }

  replica.duringCommit(createCommitHook(db, () => links.known()?.map(({ context }) => context.row)));
  replica.onCommit((commit) => {
    const { tenant, source } = commit;
    if (!source) userPriority.noteUserWrite();
    for (const link of links.known() ?? []) if (link.context.did === tenant) link.onCommit(commit);
    changed();
  });
  replica.onPruned(changed);
  identities.onChange(({ did }) => void resume(did));
  vault.onLockChange(({ unlocked }) => {
    if (unlocked) return void resume();
    for (const link of links.known() ?? []) link.onLock();
  });
  platform.every('sync', ALARM_MINUTES, () => resume());
  void resume();

  async function requireUnlocked(): Promise<void> {
    if (!(await vault.isUnlocked())) throw new WalletError('locked', 'Unlock the wallet to sync.');
  }

  /** If a server fails, the identity may have left it, here or on another device. Then its present ones count. */
  async function syncFollowingMoves(did?: string): Promise<void> {
    const before = await links.of(did);
    try {
      await syncFully(before);
    } catch (error) {
      await lookForMoves(before, { atOnce: true });
      await links.refresh();
      const after = await links.of(did);
      if (after.length === before.length && after.every((link) => before.includes(link))) throw error;
      await syncFully(after);
    } finally {
      void tasks.run('finish moving servers', servers.finishMoves);
    }
  }

  const control: SyncControl = {
    async syncNow(did) {
      await requireUnlocked();
      await links.refresh();
      await syncFollowingMoves(did);
      // A locked wallet skips its pulls.
      await requireUnlocked();
    },
    summary: async () => summarize(await status()),
    statesOf: async (did, cids) => statesOf(await links.of(did), cids),
  };

  return {
    ...control,
    status,
    servers,
    registrar,
    /** The messages that some server still lacks. It works while the wallet is locked. */
    countUnsent: async (): Promise<number> =>
      new Set((await db.syncOutbox.toCollection().primaryKeys()).map(([, cid]) => cid)).size,
    conflicts: createConflictList(context),
    /** Ends the links. Every other timer, request and socket ends with `tasks.signal`. */
    stop: links.stop,
  };
}

export type Sync = ReturnType<typeof createSync>;
