import { defineTable, goingWithIdentity, type TablesOf } from '../../runtime/database/table.ts';
import type { Segment } from './search/segment.ts';

export const recordTables = {
  /** Made from the records, and made again wherever a part is missing. Identities share its rows. */
  searchSegments: defineTable<Segment, number>({
    indexes: 'number',
    sealed: { allBut: ['number'] },
    inBackup: false,
    durability: 'relaxed',
    belongsTo: goingWithIdentity((table) => table.toCollection().primaryKeys()),
  }),
};

export type RecordTables = TablesOf<typeof recordTables>;
