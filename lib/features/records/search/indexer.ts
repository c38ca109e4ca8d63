import { createKeyedLock } from '../../../base/locks.ts';
import { SECOND, sleep } from '../../../base/time.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { ReplicaDatabase } from '../../replica/tables.ts';
import type { Replica } from '../../replica/types.ts';
import type { Keyring } from '../../vault/types.ts';
import type { RecordReader } from '../reader.ts';
import { loadRecords } from '../rows.ts';
import type { RecordTables } from '../tables.ts';
import { searchableOf } from './searchable.ts';
import { buildSegment, ROWS_IN_SEGMENT, type Searchable, segmentOf } from './segment.ts';

export interface IndexerDependencies {
  db: ReplicaDatabase & RecordTables;
  platform: Pick<Platform, 'stayAwake'>;
  tasks: Tasks;
  replica: Pick<Replica, 'duringCommit' | 'onCommit'>;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
}

/** As much as a message holds itself. A longer text is read at each search. */
const INDEXED_BYTES = 30_000;
const QUIET_TIME = 2 * SECOND;

/** Keeps the search index. It works when nothing has been written for a moment, so that no write waits for it. */
export function createIndexer(dependencies: IndexerDependencies, reader: RecordReader) {
  const { db, platform, tasks, replica, vault } = dependencies;
  const { searchSegments, dwnMessages } = db;
  const oneAtATime = createKeyedLock();
  /** The segments that have lost a row since the present one began to be built. */
  const outdated = new Set<number>();
  let lastCommitAt = 0;
  let isPlanned = false;

  // The words of a version go with it, in the same transaction.
  replica.duringCommit((commits) => {
    const rowIds = commits.flatMap(({ superseded }) => superseded.flatMap(({ rowId }) => rowId ?? []));
    if (rowIds.length === 0) return { table: searchSegments, rows: [] };
    const numbers = [...new Set(rowIds.map(segmentOf))];
    return {
      tables: [searchSegments],
      async run() {
        await searchSegments.bulkDelete(numbers);
        for (const number of numbers) outdated.add(number);
      },
    };
  });

  async function build(number: number): Promise<void> {
    outdated.clear();
    const ids = Array.from({ length: ROWS_IN_SEGMENT }, (_, at) => number * ROWS_IN_SEGMENT + at);
    const rows = new Map<number, Searchable>();
    for (const [id, record] of await loadRecords(db, ids, 0)) {
      const searchable = await searchableOf(reader, record, INDEXED_BYTES);
      if (searchable.isWhole) rows.set(id, searchable);
    }
    await db.transaction('rw', searchSegments, async () => {
      // The answer comes only after every earlier transaction has ended.
      await searchSegments.where(':id').equals(number).count();
      if (!outdated.has(number)) await searchSegments.put(buildSegment(number, rows));
    });
  }

  const quietFor = (): number => Date.now() - lastCommitAt;

  /** The newest first. The segment that is still filling is left out. */
  const buildMissing = (): Promise<void> =>
    oneAtATime('', async () => {
      if (!(await vault.isUnlocked())) return;
      const startedAt = lastCommitAt;
      const mayGoOn = (): boolean => lastCommitAt === startedAt && !tasks.signal.aborted;
      const [lastId = 0] = await dwnMessages.toCollection().reverse().limit(1).primaryKeys();
      const present = new Set(await searchSegments.toCollection().primaryKeys());
      for (let number = segmentOf(lastId + 1) - 1; number >= 0 && mayGoOn(); number--) {
        if (present.has(number)) continue;
        const began = performance.now();
        await build(number);
        // An app's query waits for a segment that is being built, so half of the time is left free.
        await sleep(performance.now() - began, tasks.signal);
      }
    });

  function plan(delay = QUIET_TIME): void {
    if (isPlanned) return;
    isPlanned = true;
    tasks.after('index records for search', delay, () => {
      isPlanned = false;
      const left = QUIET_TIME - Math.abs(quietFor());
      return left > 0 ? plan(left) : platform.stayAwake(buildMissing());
    });
  }

  replica.onCommit(() => {
    lastCommitAt = Date.now();
    plan();
  });
  vault.onLockChange(({ unlocked }) => unlocked && plan());
  // The worker may have been stopped halfway.
  plan();

  return { plan, buildMissing };
}
