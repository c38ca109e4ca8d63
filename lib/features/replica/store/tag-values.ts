// The index on disk holds only stand-ins for tags' values, which have no order. For a range of values, the worker
// reads the rows once and keeps that tag's values in memory. Rows only ever join at the end, so it catches up there.
import { BoundedMap } from '../../../base/bounded-map.ts';
import type { TagRange } from '../../../protocols/dwn/store/storage.ts';
import { sortable } from '../../../protocols/dwn/store/terms.ts';
import type { ReplicaDatabase } from '../tables.ts';

const REMEMBERED_TAGS = 20;
const ROWS_AT_ONCE = 13;

interface Known {
  /** Every row up to this id has been read. */
  upTo: number;
  values: Map<number, string[]>;
}

const byDatabase = new WeakMap<ReplicaDatabase, BoundedMap<string, Known>>();

function knownOf(db: ReplicaDatabase, { tenant, field }: TagRange): Known {
  const tags = byDatabase.get(db) ?? new BoundedMap<string, Known>(REMEMBERED_TAGS);
  if (!byDatabase.has(db)) {
    byDatabase.set(db, tags);
    db.sealing.onClose(async () => tags.clear());
    db.on('close', () => tags.clear());
  }
  return tags.remember(`${tenant} ${field}`, () => ({ upTo: 0, values: new Map() }));
}

/**
 * The rows that have or had such a value. Undefined if that takes reading more than `budget` rows: the next call
 * goes on from there. `messages` belongs to a transaction.
 */
export async function idsInRange(
  db: ReplicaDatabase,
  messages: ReplicaDatabase['dwnMessages'],
  range: TagRange,
  budget: number,
): Promise<number[] | undefined> {
  const { tenant, field, from, to } = range;
  const known = knownOf(db, range);
  for (let left = budget; left > 0; left -= ROWS_AT_ONCE) {
    const rows = await messages.where('id').above(known.upTo).limit(ROWS_AT_ONCE).toArray();
    for (const { id = 0, indexes, tenant: owner } of rows) {
      const value = owner === tenant ? indexes[field] : undefined;
      if (value !== undefined) known.values.set(id, [value].flat().map(sortable));
      known.upTo = Math.max(known.upTo, id);
    }
    if (rows.length === ROWS_AT_ONCE) continue;
    const ids: number[] = [];
    for (const [id, values] of known.values)
      if (values.some((value) => value >= from && value < to)) ids.push(id);
    return ids;
  }
  return undefined;
}
