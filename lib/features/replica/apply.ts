// What the replica adds to the engine's handling of a change, and a server does not.

import type { RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import type { StoredBlob } from '../../base/crypto/sealed-blob.ts';
import { applyChange, type Change, isChange } from '../../protocols/dwn/change.ts';
import type { Draft } from '../../protocols/dwn/store/draft.ts';
import type { Narrow } from '../../protocols/dwn/store/message-store.ts';
import { commitOf } from '../../protocols/dwn/store/rows.ts';
import type { Commit, Reply } from '../../protocols/dwn/types.ts';
import { planPrune } from './pruning.ts';
import { supersededAmong } from './store/whole-rows.ts';
import type { PruneRow, ReplicaRow } from './tables.ts';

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

export async function applyToReplica(
  draft: Draft<StoredBlob>,
  change: Change,
): Promise<{ status: Reply['status']; commit?: Commit; prune?: PruneRow }> {
  const { source } = change;
  const mayChange = isChange(change.message);
  const large = mayChange ? await planPrune(draft, change) : undefined;
  const narrow =
    large?.narrow ??
    (source !== undefined && mayChange ? await allowDeletedParent(draft, change) : undefined);
  const { status, accepted } = await applyChange(draft, change, narrow);
  if (!accepted) return { status };

  const { row, position, removed } = accepted;
  if (source === undefined) {
    const marked: ReplicaRow = { ...row, madeHere: true };
    draft.messages.set(row.key, marked);
  }
  const commit = { ...(await commitOf(draft, row, position)), ...(source !== undefined && { source }) };
  const superseded = await supersededAmong(draft, removed);
  return {
    status,
    commit: { ...commit, superseded, encodedData: row.encodedData },
    prune: large?.begin(commit),
  };
}
