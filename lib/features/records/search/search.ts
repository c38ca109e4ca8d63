import { recordTerm } from '../../../protocols/dwn/store/terms.ts';
import type { RecordEncryption } from '../../replica/types.ts';
import { forSearch } from '../content.ts';
import { createRecordReader } from '../reader.ts';
import { loadRecords } from '../rows.ts';
import { createIndexer, type IndexerDependencies } from './indexer.ts';
import { searchableOf } from './searchable.ts';
import { holdsAll, matchesIn, segmentOf, splitWords } from './segment.ts';

export type SearchDependencies = IndexerDependencies & { encryption: RecordEncryption };

const SEARCHED_BYTES = 1_000_000;
/** Rows that the index does not cover are read. One call reads no more than this, so that matches show early. */
const MOST_READ = 300;
const READ_AT_ONCE = 50;

export function createRecordSearch(dependencies: SearchDependencies) {
  const { db } = dependencies;
  const reader = createRecordReader(dependencies.encryption);
  const indexer = createIndexer(dependencies, reader);

  async function fromIndex(ids: number[], words: string[]): Promise<(id: number) => boolean | undefined> {
    const segments = await db.searchSegments.bulkGet([...new Set(ids.map(segmentOf))]);
    const matches = new Map(
      segments.flatMap((it) => (it ? [[it.number, matchesIn(it, words)] as const] : [])),
    );
    return (id) => matches.get(segmentOf(id))?.get(id);
  }

  async function byReading(did: string, ids: number[], words: string[]): Promise<number[]> {
    const found: number[] = [];
    for (let start = 0; start < ids.length; start += READ_AT_ONCE) {
      for (const [id, record] of await loadRecords(
        db,
        ids.slice(start, start + READ_AT_ONCE),
        SEARCHED_BYTES,
      ))
        if (record.did === did && holdsAll(await searchableOf(reader, record, SEARCHED_BYTES), words))
          found.push(id);
    }
    return found;
  }

  return {
    buildIndex: indexer.buildMissing,

    /** Among the first `checked` of the rows: those that hold every word, or whose record's id was typed. */
    async search(did: string, ids: number[], typed: string): Promise<{ found: number[]; checked: number }> {
      const words = splitWords(forSearch(typed));
      const [indexed, named] = await Promise.all([
        fromIndex(ids, words),
        db.dwnMessages
          .where('terms')
          .equals(recordTerm(did, words[0] ?? ''))
          .primaryKeys(),
      ]);
      const uncovered = ids.filter((id) => indexed(id) === undefined);
      const firstLeft = uncovered[MOST_READ];
      const checked = firstLeft === undefined ? ids.length : ids.indexOf(firstLeft);
      if (uncovered.length > 0) indexer.plan();
      const others = new Set([...named, ...(await byReading(did, uncovered.slice(0, MOST_READ), words))]);
      return { found: ids.slice(0, checked).filter((id) => indexed(id) || others.has(id)), checked };
    },
  };
}

export type RecordSearch = ReturnType<typeof createRecordSearch>;
