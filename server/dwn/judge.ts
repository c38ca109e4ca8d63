import { formatBytes } from '../../lib/base/format.ts';
import { applyChange, type Change } from '../../lib/protocols/dwn/change.ts';
import { UNSEEN_VERSION } from '../../lib/protocols/dwn/extensions.ts';
import { recordIdOf } from '../../lib/protocols/dwn/messages.ts';
import { refusalStatus } from '../../lib/protocols/dwn/refusals.ts';
import type { MessageRow } from '../../lib/protocols/dwn/store/storage.ts';
import type { Reply } from '../../lib/protocols/dwn/types.ts';
import type { ServerDraft } from '../store/commit.ts';
import { bytesOfRow } from '../store/rows.ts';
import type { Turn } from '../store/store.ts';
import { type EventText, eventText } from './events.ts';

export interface GuardedChange extends Change {
  /** The versions of its record that the sender has seen. If given, the change may replace no other. */
  seen?: string[];
}

export interface Judgement {
  status: Reply['status'];
  events: EventText[];
  /** The stored message's small data. */
  encodedData?: string;
}

/** How many bytes the draft adds to what is stored. */
function growthOf({ messages, rowsRead }: ServerDraft): number {
  let growth = 0;
  for (const [key, row] of messages.changes) {
    const stored = rowsRead.get(key);
    growth += (row ? bytesOfRow(row) : 0) - (stored ? bytesOfRow(stored) : 0);
  }
  return growth;
}

function isUnseen({ cid, indexes }: MessageRow, { seen, message }: GuardedChange): boolean {
  const isCurrent = indexes.isLatestBaseState === true && indexes.method === 'Write';
  return Boolean(seen && isCurrent && indexes.recordId === recordIdOf(message) && !seen.includes(cid));
}

/** Leaves the change in the draft if the engine accepts it and it fits the quota. */
export async function judge(
  { draft, usedBytes }: Pick<Turn, 'draft' | 'usedBytes'>,
  change: GuardedChange,
  quota?: number,
): Promise<Judgement> {
  const events: EventText[] = [];
  const used = quota === undefined ? 0 : usedBytes + growthOf(draft);
  const { status, accepted } = await applyChange(draft, {
    ...change,
    eventStream: { emit: (_tenant, event, indexes) => events.push(eventText(event, indexes)) },
  });
  if (!accepted) return { status, events: [] };
  // Only now, so that nobody whom the engine refuses learns anything of the record.
  if (accepted.removed.some((row) => isUnseen(row, change))) {
    draft.rollBack();
    const detail = 'The server holds a version of this record that the sender has not seen.';
    return { status: { code: UNSEEN_VERSION, detail }, events: [] };
  }
  const stored = { status, events, encodedData: accepted.row.encodedData };
  // A full tenant can still delete, and edit a record to a smaller one.
  if (quota === undefined || change.message.descriptor.method === 'Delete') return stored;
  if (usedBytes + growthOf(draft) <= Math.max(quota, used)) return stored;
  draft.rollBack();
  const detail = `There is no room for this: the identity holds ${formatBytes(used)} of its ${formatBytes(quota)} on this server.`;
  return { status: refusalStatus({ reason: 'quotaExceeded', limit: quota, used }, detail), events: [] };
}
