import { openBlob, type StoredBlob } from '../../../base/crypto/sealed-blob.ts';
import { Draft } from '../../../protocols/dwn/store/draft.ts';
import type { DwnStorage, TermIndex, TermRange } from '../../../protocols/dwn/store/storage.ts';
import { fromStream, toStream } from '../../../protocols/dwn/streams.ts';
import type { ReplicaDatabase } from '../tables.ts';
import { eventsSince } from './events.ts';
import { liesInside, prunedTrees } from './pruned-trees.ts';
import { idsInRange } from './tag-values.ts';

/** Keeps a reply of 1 KB records under 64 KB, past which Chromium takes several times longer for each. */
export const ROWS_AT_ONCE = 13;

/** Takes the transaction's own table, since Dexie loses track of a transaction across several nested awaits. */
function termIndexOf(db: ReplicaDatabase, dwnMessages: ReplicaDatabase['dwnMessages']): TermIndex {
  const { oldRows, sealing } = db;
  const within = ({ from, to, includesFrom }: TermRange) =>
    dwnMessages.where('terms').between(from, to, includesFrom, false);
  return {
    batchSize: ROWS_AT_ONCE,
    tags: oldRows.mayExist() ? 'mixed' : sealing.blind,
    rows(range, options) {
      const rows = options?.descending ? within(range).reverse() : within(range);
      return (options ? rows.limit(options.limit) : rows).toArray();
    },
    async rowsByTag(range, budget) {
      const ids = await idsInRange(db, dwnMessages, range, budget);
      return ids && ids.length < budget
        ? (await dwnMessages.bulkGet(ids)).flatMap((row) => row ?? [])
        : undefined;
    },
    hasAtLeast: (range, count) =>
      within(range)
        .limit(count)
        .primaryKeys((ids) => ids.length === count),
  };
}

/** A draft on the wallet's database. One that is never committed needs no positions for its events. */
export function openDraft(
  db: ReplicaDatabase,
  nextPosition: DwnStorage['nextPosition'] = async () => 0,
): Draft<StoredBlob> {
  const { dwnMessages, dwnData } = db;
  const draft = new Draft<StoredBlob>({
    nextPosition,
    message: (key) => db.transaction('r', dwnMessages, () => dwnMessages.get({ key })),
    messagesWith: (terms) =>
      db.transaction('r', dwnMessages, () =>
        Promise.all(terms.map((term) => dwnMessages.where('terms').equals(term).toArray())),
      ),
    readIndex: (work) =>
      db.transaction('r', dwnMessages, (transaction) =>
        work(termIndexOf(db, transaction.table(dwnMessages.name))),
      ),
    events: (tenant, after, filters) => eventsSince(db, tenant, after, filters),
    data: async (key) => (await db.transaction('r', dwnData, () => dwnData.get(key)))?.content,
    streamData: async (data) => toStream(await openBlob(data)),
    // As a Blob the data stays in a file of its own, and is read only when needed.
    async receiveData(stream) {
      const data = await fromStream(stream);
      return data instanceof Blob ? data : new Blob([data as BlobPart]);
    },
  });
  // A prune may end between reading a row and judging it.
  const earlier = prunedTrees(db);
  draft.hides = (row) => liesInside(earlier, row) || liesInside(prunedTrees(db), row);
  return draft;
}
