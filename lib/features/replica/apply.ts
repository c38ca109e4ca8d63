// What the replica adds to the engine's handling of a change, and a server does not.
import type { RecordsDeleteMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { applyChange, type Change, isChange } from '../../protocols/dwn/change.ts';
import type { Draft } from '../../protocols/dwn/store/draft.ts';
import type { Narrow } from '../../protocols/dwn/store/message-store.ts';
import { commitOf, withData } from '../../protocols/dwn/store/rows.ts';
import type { Commit, Reply, Superseded } from '../../protocols/dwn/types.ts';
import type { ReplicaRow } from './tables.ts';

/**
 * A server keeps the children of a record that was deleted without pruning, but the engine takes a child only
 * while its parent is current. So that a restore loses none, the parent's first write vouches for a pulled one.
 */
async function allowDeletedParent(draft: Draft, { tenant, message }: Change): Promise<Narrow | undefined> {
  const { parentId } = (message as RecordsWriteMessage).descriptor;
  if (typeof parentId !== 'string') return undefined;
  const newest = (await draft.find(tenant, [{ recordId: parentId }])).at(-1)?.indexes;
  if (!newest || newest.prune || (newest.method === 'Write' && newest.isLatestBaseState)) return undefined;
  return (filter) => {
    const asksForParent = filter.recordId === parentId && filter.isLatestBaseState && filter.protocol;
    return [asksForParent ? { ...filter, isLatestBaseState: false } : filter];
  };
}

async function preloadForPruning(draft: Draft, { tenant, message }: Change): Promise<void> {
  const { prune, recordId } = (message as RecordsDeleteMessage).descriptor;
  if (prune !== true || typeof recordId !== 'string') return;
  const contextId = (await draft.find(tenant, [{ recordId }]))[0]?.indexes.contextId;
  if (typeof contextId === 'string') await draft.preloadInside(tenant, contextId);
}

export async function applyToReplica(
  draft: Draft<Blob>,
  change: Change,
): Promise<{ status: Reply['status']; commit?: Commit }> {
  const { source } = change;
  const narrow =
    source !== undefined && isChange(change.message) ? await allowDeletedParent(draft, change) : undefined;
  if (isChange(change.message)) await preloadForPruning(draft, change);
  const { status, accepted } = await applyChange(draft, change, narrow);
  if (!accepted) return { status };

  const { row, position, removed } = accepted;
  if (source === undefined) {
    const marked: ReplicaRow = { ...row, madeHere: true };
    draft.messages.set(row.key, marked);
  }
  const wereCurrent = removed.filter(({ indexes }) => indexes.isLatestBaseState !== false);
  const asSuperseded = async (old: ReplicaRow): Promise<Superseded> => ({
    ...(await withData(old, (key) => draft.largeData(key, 'savepoint'))),
    madeHere: Boolean(old.madeHere),
    rowId: old.id,
  });
  const commit = {
    ...(await commitOf(draft, row, position)),
    superseded: await Promise.all(wereCurrent.map(asSuperseded)),
    ...(source !== undefined && { source }),
  };
  return { status, commit };
}
