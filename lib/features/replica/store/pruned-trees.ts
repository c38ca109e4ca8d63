// The records that are being pruned in steps. Drafts pass over what is left inside them, so that to the engine
// and to apps such a prune is whole from its first transaction on.
import type { MessageRow } from '../../../protocols/dwn/store/storage.ts';
import { PREFIX_LENGTH, prefixOf } from '../../../protocols/dwn/store/terms.ts';
import type { ReplicaDatabase } from '../tables.ts';

const byDatabase = new WeakMap<ReplicaDatabase, readonly string[]>();

export const treeKey = (tenant: string, contextId: string): string => prefixOf(tenant) + contextId;

export const contextOfTree = (key: string): string => key.slice(PREFIX_LENGTH);

export const liesInside = (trees: readonly string[], { tenant, indexes }: MessageRow): boolean =>
  trees.some((tree) => treeKey(tenant, String(indexes.contextId)).startsWith(`${tree}/`));

/** Their keys, in a list that never changes. */
export const prunedTrees = (db: ReplicaDatabase): readonly string[] => byDatabase.get(db) ?? [];

export function setPrunedTrees(db: ReplicaDatabase, trees: readonly string[]): void {
  byDatabase.set(db, trees);
}

/** Reads them while the database opens, and so before any row. */
export function loadPrunedTrees(db: ReplicaDatabase): void {
  db.on(
    'ready',
    async (opening) =>
      setPrunedTrees(db, await opening.table<unknown, string>('dwnTasks').toCollection().primaryKeys()),
    true,
  );
}
