// The followed copies on disk. A copy changes in one transaction, and each change gets the next position.
import { createEmitter } from '../../../base/emitter.ts';
import { WalletError } from '../../../base/errors.ts';
import { formatBytes } from '../../../base/format.ts';
import { hasLargeData } from '../../../protocols/dwn/messages.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { FollowedRow, FollowRow, SharingDatabase } from '../tables.ts';

/** For each site and identity. */
export const FOLLOW_LIMITS = { follows: 200, records: 5000, bytes: 100_000_000 };
/** For each follow: how many records that are gone are remembered for subscribers that have yet to hear. */
const MOST_GONE = 1000;

export type Copies = ReturnType<typeof createCopies>;
export type RowChange = Omit<FollowedRow, 'did' | 'id' | 'position'> & { position?: number };

export const isPresent = ({ goneAt }: Pick<FollowedRow, 'goneAt'>): boolean => goneAt === undefined;

const sizeOf = ({ entry, largeData }: RowChange): number =>
  JSON.stringify(entry).length + (largeData?.size ?? 0);

export const lacksData = (row: FollowedRow): boolean =>
  isPresent(row) && hasLargeData(row.entry) && !row.largeData;

export function tooMuchToFollow(): WalletError {
  const { follows, records, bytes } = FOLLOW_LIMITS;
  const limits = `${follows} filters, ${records.toLocaleString('en')} records and ${formatBytes(bytes)}`;
  return new WalletError(
    'tooLarge',
    `A site may follow at most ${limits}. Narrow the filter, or leave out follow.`,
  );
}

export function createCopies({ db, changes }: { db: SharingDatabase; changes: Changes }) {
  const { follows, followedRecords } = db;
  const changed = createEmitter<{ follow: FollowRow; rows: FollowedRow[] }>();
  const recordsOf = ({ did, id }: FollowRow) =>
    followedRecords.where(':id').between([did, `${id} `], [did, `${id}!`]);
  const ofSite = async (did: string, origin: string): Promise<FollowRow[]> =>
    (await follows.where(':id').between([did, ''], [did, '\uffff']).toArray()).filter(
      (row) => row.origin === origin,
    );

  async function usageOf(did: string, origin: string, except?: string) {
    const rows = (await ofSite(did, origin)).filter(({ id }) => id !== except);
    const sum = (member: 'count' | 'bytes'): number => rows.reduce((total, row) => total + row[member], 0);
    return {
      follows: rows.length,
      records: sum('count'),
      bytes: sum('bytes'),
      owners: [...new Set(rows.map(({ owner }) => owner))],
    };
  }

  return {
    ofSite,
    usageOf,
    onChange: changed.subscribe,
    all: (): Promise<FollowRow[]> => follows.toArray(),
    find: ({ did, id }: FollowRow): Promise<FollowRow | undefined> => follows.get([did, id]),
    rowsOf: (follow: FollowRow): Promise<FollowedRow[]> => recordsOf(follow).toArray(),
    rowOf: ({ did, id }: FollowRow, recordId: string): Promise<FollowedRow | undefined> =>
      followedRecords.get([did, `${id} ${recordId}`]),

    /** `held` are the follow's rows as they are. A change that names its position is no news to subscribers. */
    async save(before: FollowRow, held: FollowedRow[], given: RowChange[]): Promise<FollowRow> {
      const { did, id, origin } = before;
      let { position } = before;
      const rows = given.map((row) => ({
        ...row,
        did,
        id: `${id} ${row.entry.recordId}`,
        position: row.position ?? ++position,
      }));
      const all = [...new Map([...held, ...rows].map((row) => [row.id, row])).values()];
      const present = all.filter(isPresent);
      const follow = {
        ...before,
        position,
        count: present.length,
        bytes: present.reduce((sum, row) => sum + sizeOf(row), 0),
      };
      const others = await usageOf(did, origin, id);
      const isOver =
        others.follows >= FOLLOW_LIMITS.follows ||
        others.records + follow.count > FOLLOW_LIMITS.records ||
        others.bytes + follow.bytes > FOLLOW_LIMITS.bytes;
      if (isOver && (follow.bytes > before.bytes || held.length === 0)) throw tooMuchToFollow();
      const forgotten = all
        .filter((row) => !isPresent(row))
        .sort((a, b) => b.position - a.position)
        .slice(MOST_GONE);
      await db.transaction('rw', follows, followedRecords, async () => {
        await Promise.all([follows.put(follow), followedRecords.bulkPut(rows)]);
        await followedRecords.bulkDelete(forgotten.map((row) => [did, row.id]));
      });
      if (rows.length > 0) changes.emit('sharing');
      changed.emit({ follow, rows });
      return follow;
    },

    async drop(follow: FollowRow): Promise<void> {
      await db.transaction('rw', follows, followedRecords, () =>
        Promise.all([follows.delete([follow.did, follow.id]), recordsOf(follow).delete()]),
      );
      changes.emit('sharing');
    },
  };
}
