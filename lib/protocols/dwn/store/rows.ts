import type { GenericMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url } from '../../../base/bytes.ts';
import type { Commit, StoredMessage } from '../types.ts';
import type { Draft } from './draft.ts';
import type { MessageRow } from './storage.ts';
import { dataKey } from './terms.ts';

export const isInitialWrite = ({ indexes }: MessageRow): boolean =>
  indexes.method === 'Write' && indexes.entryId === indexes.recordId;

export function withoutData({ cid, json }: MessageRow): Omit<StoredMessage, 'data'> {
  return { cid, message: JSON.parse(json) as GenericMessage };
}

export const isCurrentWrite = ({ indexes }: MessageRow): boolean =>
  Boolean(indexes.isLatestBaseState) && indexes.method === 'Write';

/** Where the row's data lies, if it has any that is not in the row itself. */
export const largeDataKeyOf = (row: MessageRow): string | undefined =>
  isCurrentWrite(row) && row.encodedData === undefined
    ? dataKey(row.tenant, String(row.indexes.recordId), String(row.indexes.dataCid))
    : undefined;

/** Only the current version of a record has data. */
export async function withData<Content>(
  row: MessageRow,
  readContent: (key: string) => Promise<Content | undefined>,
): Promise<Omit<StoredMessage, 'data'> & { data?: Uint8Array | Content }> {
  if (!isCurrentWrite(row)) return withoutData(row);
  const key = largeDataKeyOf(row);
  return { ...withoutData(row), data: key ? await readContent(key) : fromBase64Url(row.encodedData ?? '') };
}

export async function firstWriteOf(
  draft: Draft,
  tenant: string,
  recordId: string,
): Promise<RecordsWriteMessage | undefined> {
  const first = (await draft.find(tenant, [{ recordId }])).find(isInitialWrite);
  return first && (withoutData(first).message as RecordsWriteMessage);
}

/** The commit that stored a row, as far as the stored rows tell. */
export async function commitOf(draft: Draft, row: MessageRow, position: number): Promise<Commit> {
  const { tenant, indexes } = row;
  const { recordId, isLatestBaseState } = indexes;
  const isLater = typeof recordId === 'string' && !isInitialWrite(row);
  const initialWrite = isLater ? await firstWriteOf(draft, tenant, recordId) : undefined;
  return {
    ...withoutData(row),
    tenant,
    position,
    superseded: [],
    ...(initialWrite && { initialWrite }),
    ...(isLatestBaseState === false && { isDataless: true }),
  };
}
