// One transaction for a large tree would hold up every other write. So the first stores the delete, with a note
// that hides the tree, and later ones remove its rows a few at a time. The note outlasts a stop of the worker.
import type { RecordsDeleteMessage } from '@tbd54566975/dwn-sdk-js';
import type { Change } from '../../protocols/dwn/change.ts';
import type { Draft } from '../../protocols/dwn/store/draft.ts';
import type { Narrow } from '../../protocols/dwn/store/message-store.ts';
import { largeDataKeyOf } from '../../protocols/dwn/store/rows.ts';
import { sortKeyOf } from '../../protocols/dwn/store/search.ts';
import type { Commit } from '../../protocols/dwn/types.ts';
import { commitDraft } from './store/commit.ts';
import { contextOfTree, liesInside, prunedTrees, setPrunedTrees, treeKey } from './store/pruned-trees.ts';
import { openDraft } from './store/storage.ts';
import { supersededAmong } from './store/whole-rows.ts';
import type { PruneRow, ReplicaDatabase } from './tables.ts';
import type { Work } from './types.ts';

export const ROWS_IN_A_STEP = 50;

interface LargePrune {
  /** Keeps the engine from the record's children. */
  narrow: Narrow;
  /** Call it once the engine has taken the delete. It gives the note to store with the draft. */
  begin(commit: Commit): PruneRow;
}

/** Nothing for any other change, nor for a prune that fits one step and is left to the engine. */
export async function planPrune(draft: Draft, { tenant, message }: Change): Promise<LargePrune | undefined> {
  const { prune, recordId } = (message as RecordsDeleteMessage).descriptor;
  if (prune !== true || typeof recordId !== 'string') return undefined;
  const contextId = (await draft.find(tenant, [{ recordId }]))[0]?.indexes.contextId;
  if (typeof contextId !== 'string') return undefined;
  const rows = await draft.inside(tenant, contextId, { limit: ROWS_IN_A_STEP + 1 });
  if (rows.length <= ROWS_IN_A_STEP) return void draft.knowInside(tenant, recordId, rows);
  return {
    narrow: (filter) => (filter.parentId === recordId && filter.interface === 'Records' ? [] : [filter]),
    begin(commit) {
      const [id, hidden] = [treeKey(tenant, contextId), draft.hides];
      draft.hides = (row) => hidden(row) || liesInside([id], row);
      return { id, commit };
    },
  };
}

interface Writing {
  pause<Result>(work: () => Promise<Result>): Promise<Result>;
  /** The commit hooks' share of a transaction. */
  workFor(commits: Commit[]): Work[];
}

/** Removes what is left inside a tree. Other writes get a turn after each step. */
export async function finishPrune(
  db: ReplicaDatabase,
  tree: string,
  { pause, workFor }: Writing,
): Promise<void> {
  let after: string | undefined;

  /** Resolves to whether rows may be left. */
  async function step(): Promise<boolean> {
    // It goes with its identity.
    const { commit } = (await db.dwnTasks.get(tree)) ?? {};
    if (!commit) return false;
    const draft = openDraft(db);
    draft.hides = () => false;
    const rows = await draft.inside(commit.tenant, contextOfTree(tree), { limit: ROWS_IN_A_STEP, after });
    const last = rows.at(-1);
    if (!last) return db.dwnTasks.delete(tree).then(() => false);
    const superseded = await supersededAmong(draft, rows);
    for (const row of rows) {
      draft.messages.set(row.key, null);
      draft.events.set(row.key, null);
      const dataKey = largeDataKeyOf(row);
      if (dataKey) draft.data.set(dataKey, null);
    }
    await commitDraft(db, draft, workFor([{ ...commit, superseded, isContinued: true }]));
    after = sortKeyOf(last, 'dateCreated');
    return true;
  }

  while (await pause(step));
  setPrunedTrees(
    db,
    prunedTrees(db).filter((other) => other !== tree),
  );
}
