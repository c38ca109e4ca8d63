import { defineFeature, noMethods, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import { createArchive } from './archive.ts';
import { recordMethods } from './methods.ts';
import { createRecordDetails, type RecordDetailsDependencies } from './record-details.ts';
import { createRecordList, type RecordListDependencies } from './record-list.ts';

/** What the Records screen reads of the replica. */
export const records = defineFeature({
  tables: {},
  settings: {},
  migrations: [],
  start(needs: RecordListDependencies & RecordDetailsDependencies) {
    const recordList = createRecordList(needs);
    return {
      recordList,
      recordDetails: createRecordDetails(needs, recordList),
      recordArchive: createArchive(needs, recordList),
    };
  },
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: recordMethods,
  siteMethods: noMethods,
});
