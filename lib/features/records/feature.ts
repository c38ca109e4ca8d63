import { defineFeature, noMethods, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import { createArchive } from './archive.ts';
import { recordMethods } from './methods.ts';
import { createRecordDetails, type RecordDetailsDependencies } from './record-details.ts';
import { createRecordList, type RecordListDependencies } from './record-list.ts';
import { createRecordSearch, type SearchDependencies } from './search/search.ts';
import type { SpaceDependencies } from './space.ts';
import { recordTables } from './tables.ts';

/** What the Records screen reads of the replica. */
export const records = defineFeature({
  tables: recordTables,
  settings: {},
  migrations: [{ version: 2, rows: {} }],
  start(needs: RecordListDependencies & RecordDetailsDependencies & SearchDependencies & SpaceDependencies) {
    const recordList = createRecordList(needs);
    return {
      recordList,
      recordSearch: createRecordSearch(needs),
      recordDetails: createRecordDetails(needs, recordList),
      recordArchive: createArchive(needs, recordList),
    };
  },
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: recordMethods,
  siteMethods: noMethods,
});
