// The engine's answer to a tenant's own RecordsQuery, read straight from the rows. The owner may see
// everything, so there is no signature to make and check, and the rows already tell first writes from edits.

import {
  DateSort,
  type MessageSort,
  Records,
  type RecordsQueryMessage,
  type RecordsQueryReplyEntry,
  SortDirection,
} from '@tbd54566975/dwn-sdk-js';
import { narrowTo } from '../../protocols/dwn/filters.ts';
import type { Draft } from '../../protocols/dwn/store/draft.ts';
import { findPage, withInlineData } from '../../protocols/dwn/store/message-store.ts';
import { firstWriteOf, isInitialWrite } from '../../protocols/dwn/store/rows.ts';
import type { MessageRow } from '../../protocols/dwn/store/storage.ts';
import type { Alternative } from '../../protocols/dwn/types.ts';
import type { RecordsPage } from './types.ts';

const SORTS: Record<DateSort, MessageSort> = {
  [DateSort.CreatedAscending]: { dateCreated: SortDirection.Ascending },
  [DateSort.CreatedDescending]: { dateCreated: SortDirection.Descending },
  [DateSort.PublishedAscending]: { datePublished: SortDirection.Ascending },
  [DateSort.PublishedDescending]: { datePublished: SortDirection.Descending },
};

async function entryOf(draft: Draft, row: MessageRow): Promise<RecordsQueryReplyEntry> {
  const entry = withInlineData(row) as RecordsQueryReplyEntry;
  if (isInitialWrite(row)) return entry;
  const initialWrite = await firstWriteOf(draft, row.tenant, entry.recordId);
  if (!initialWrite) throw new Error(`The first write of the record ${entry.recordId} is missing.`);
  return { ...entry, initialWrite };
}

export async function queryAsOwner(
  draft: Draft,
  tenant: string,
  { filter, dateSort, pagination = {} }: RecordsQueryMessage['descriptor'],
  within: Alternative[],
): Promise<RecordsPage> {
  const conditions = narrowTo(within)({
    ...Records.convertFilter(filter, dateSort),
    interface: 'Records',
    method: 'Write',
    isLatestBaseState: true,
  });
  const sort = SORTS[dateSort ?? DateSort.CreatedAscending];
  const { rows, cursor } = await findPage(draft, tenant, conditions, sort, pagination);
  return { entries: await Promise.all(rows.map((row) => entryOf(draft, row))), cursor };
}
