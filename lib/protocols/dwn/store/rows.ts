import type { GenericMessage, RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { fromBase64Url } from '../../../base/bytes.ts';
import type { Commit, StoredMessage } from '../types.ts';
import type { Draft } from './draft.ts';
import type { MessageRow } from './storage.ts';
import { dataKey } from './terms.ts';

export const isInitialWrite = ({ indexes }: MessageRow): boolean =>
  indexes.method === 'Write' && indexes.entryId === indexes.recordId;

export function withoutData({ cid, json }: MessageRow): StoredMessage {
  return { cid, message: JSON.parse(json) as GenericMessage };
}

/** Only the current version of a record has data. */
export async function withData(
  row: MessageRow,
  readContent: (key: string) => Promise<Blob | undefined>,
): Promise<StoredMessage> {
  const { isLatestBaseState, method, recordId, dataCid } = row.indexes;
  if (!isLatestBaseState || method !== 'Write') return withoutData(row);
  const data =
    row.encodedData === undefined
      ? await readContent(dataKey(row.tenant, String(recordId), String(dataCid)))
      : fromBase64Url(row.encodedData);
  return { ...withoutData(row), data };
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
