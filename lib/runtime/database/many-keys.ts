// In Chromium each IndexedDB request is a trip to another process, which costs as much as listing some thirty keys.
import type { Collection } from 'dexie';

const KEYS_PER_REQUEST = 25;
const FEW_REQUESTS = 16;

/** All keys of a collection, if listing them is quicker than this many lookups. */
export function keysIfFew<Row, Key>(
  collection: Collection<Row, Key>,
  lookups: number,
): Promise<Key[] | undefined> {
  const limit = lookups * KEYS_PER_REQUEST;
  return collection.limit(limit).primaryKeys((keys) => (keys.length < limit ? keys : undefined));
}

export const areMany = ({ length }: unknown[]): boolean => length > FEW_REQUESTS;
