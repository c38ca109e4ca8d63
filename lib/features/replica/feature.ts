import { defineFeature, noMethods, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import { createPrivateRecords, type PrivateRecordsDependencies } from './private-records.ts';
import { createRecordEncryption } from './record-encryption.ts';
import { createReplica, type ReplicaDependencies } from './replica.ts';
import { replicaTables } from './tables.ts';

type Needs = ReplicaDependencies & Pick<PrivateRecordsDependencies, 'identities' | 'vault'>;

/** Each identity's DWN on this device, and the wallet's own encrypted entries in it. */
export const replica = defineFeature({
  tables: replicaTables,
  settings: {},
  migrations: [{ version: 2, rows: {}, seals: ['dwnMessages', 'dwnEvents', 'dwnData'] }],
  start(needs: Needs) {
    const own = { replica: createReplica(needs), encryption: createRecordEncryption(needs) };
    return { ...own, privateRecords: createPrivateRecords({ ...needs, ...own }) };
  },
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: noMethods,
  siteMethods: noMethods,
});
