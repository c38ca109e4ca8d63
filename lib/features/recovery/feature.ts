import { defineFeature, noMethods, nothingToStop } from '../../runtime/feature.ts';
import { recoveryMethods } from './methods.ts';
import { createRecovery, type RecoveryDependencies } from './recovery.ts';
import { recoverySettings, recoveryTables } from './tables.ts';

/** Setting up, restoring, backup files, and the list of identities that devices share. */
export const recovery = defineFeature({
  tables: recoveryTables,
  settings: recoverySettings,
  migrations: [],
  start: (needs: RecoveryDependencies) => ({ recovery: createRecovery(needs) }),
  stop: nothingToStop,
  async releaseIdentity({ recovery }, did) {
    await recovery.identityList.noteRemoval(did, recovery.removal.scopeOf(did));
    return [];
  },
  methods: recoveryMethods,
  siteMethods: noMethods,
});
