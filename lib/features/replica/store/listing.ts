// Lists of current records as row ids, read from the index alone: 100,000 of them are a few hundred kilobytes.

import { HIGHEST, prefixOf, TAG, valuePrefix } from '../../../protocols/dwn/store/terms.ts';
import type { Alternative } from '../../../protocols/dwn/types.ts';
import type { ReplicaDatabase } from '../tables.ts';

export interface Order {
  by: 'dateCreated' | 'messageTimestamp' | 'dataSize';
  descending: boolean;
}

export interface Selection {
  /** By default all records. */
  within?: Alternative[];
  without?: Alternative[];
  /** The records directly inside this one, in place of `within`. */
  parentId?: string;
}

// A transaction that reads holds up those that write, so a long list takes several.
const IDS_AT_ONCE = 5000;

async function* idsUnder(
  { dwnMessages }: ReplicaDatabase,
  prefix: string,
  descending = false,
  first = IDS_AT_ONCE,
) {
  let [from, to] = [prefix, prefix + HIGHEST];
  for (let count = first; ; count = IDS_AT_ONCE) {
    const [ids, lastTerm] = await dwnMessages.db.transaction('r', dwnMessages, async () => {
      const range = dwnMessages.where('terms').between(from, to, false, false);
      const found = await (descending ? range.reverse() : range).limit(count).primaryKeys();
      const last = found.length === count ? await dwnMessages.get(found.at(-1) as number) : undefined;
      return [found, last?.terms?.find((term) => term.startsWith(prefix))] as const;
    });
    yield ids;
    if (lastTerm === undefined) return;
    if (descending) to = lastTerm;
    else from = lastTerm;
  }
}

/** The prefix of a range. A tag has two while older rows are being sealed: rows move from the first to the second. */
type Spellings = string[];

/** The ranges, each in the order of creation, that a record of this kind is in. Authors are not told apart. */
function rangesOf(
  db: ReplicaDatabase,
  tenant: string,
  { protocol, schema, tags = {} }: Alternative,
): Spellings[] {
  const blinds = [...(db.oldRows.mayExist() ? [undefined] : []), db.sealing.blind];
  return [
    ...(schema === undefined ? [] : [[prefixOf(tenant, 'current', 'schema', schema)]]),
    ...Object.entries(tags).map(([tag, value]) =>
      blinds.map((blind) => valuePrefix(prefixOf(tenant, 'current', TAG + tag), value, blind)),
    ),
    ...(protocol === undefined ? [] : [[prefixOf(tenant, 'current', 'protocol', protocol)]]),
  ];
}

/** The rows that are in every range of any of the lists. */
async function membersOf(db: ReplicaDatabase, alternatives: Spellings[][]): Promise<Set<number>> {
  const members = new Set<number>();
  for (const ranges of alternatives) {
    let common: Set<number> | undefined;
    for (const spellings of ranges) {
      if (common?.size === 0) break;
      const next = new Set<number>();
      for (const prefix of spellings)
        for await (const ids of idsUnder(db, prefix))
          for (const id of ids) if (common?.has(id) ?? true) next.add(id);
      common = next;
    }
    for (const id of common ?? []) members.add(id);
  }
  return members;
}

export async function listIds(
  db: ReplicaDatabase,
  tenant: string,
  { within, without = [], parentId }: Selection,
  { by, descending }: Order,
  limit = Infinity,
): Promise<number[]> {
  const rangesFor = (alternative: Alternative): Spellings[] => rangesOf(db, tenant, alternative);
  const alternatives = parentId
    ? [[[prefixOf(tenant, 'current', 'parentId', parentId)]]]
    : within?.map(rangesFor);
  const prefixes = alternatives?.flat(2);
  const ownRange = by === 'dateCreated' && prefixes?.length === 1 ? prefixes[0] : undefined;
  const range =
    ownRange ?? (by === 'dateCreated' ? prefixOf(tenant, 'current') : prefixOf(tenant, 'current', by));
  const wanted = alternatives && !ownRange ? await membersOf(db, alternatives) : undefined;
  const unwanted = await membersOf(db, without.map(rangesFor));
  const most = Math.min(limit, wanted?.size ?? Infinity);
  const listed: number[] = [];
  for await (const ids of idsUnder(db, range, descending, Math.min(limit, IDS_AT_ONCE))) {
    listed.push(...ids.filter((id) => (wanted?.has(id) ?? true) && !unwanted.has(id)));
    if (listed.length >= most) break;
  }
  return listed.slice(0, limit);
}
