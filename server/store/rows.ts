import type { KeyValues } from '@tbd54566975/dwn-sdk-js';
import type { MessageRow } from '../../lib/protocols/dwn/store/storage.ts';
import type { Tables } from './schema.ts';

export type StoredRow = Omit<Tables['dwn_messages'], 'id'>;

/**
 * A term in ASCII, such that bytes sort as the JavaScript strings do. Databases sort UTF-8, which puts emoji
 * elsewhere, and PostgreSQL stores no zero byte.
 */
export const storedTerm = (term: string): string =>
  term.replace(/[^ -}]/g, (unit) => {
    const code = unit.charCodeAt(0);
    return (code < 32 ? '\x1f' : '~') + code.toString(16).padStart(4, '0');
  });

export function messageRowOf({ key, tenant, cid, json, encoded_data, ...stored }: StoredRow): MessageRow {
  const indexes = JSON.parse(stored.indexes) as KeyValues;
  return { key, tenant, cid, json, encodedData: encoded_data ?? undefined, indexes };
}

/** What a message counts towards its tenant's quota: itself, and its data while it is current. */
export function bytesOfRow({ json, indexes }: Pick<MessageRow, 'json' | 'indexes'>): number {
  const hasData = indexes.isLatestBaseState === true && typeof indexes.dataSize === 'number';
  return Buffer.byteLength(json) + (hasData ? Number(indexes.dataSize) : 0);
}
