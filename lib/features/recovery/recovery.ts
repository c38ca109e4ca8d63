import { createBackupLoading, type LoadingDependencies } from './backup/loading.ts';
import { createBackupSaving } from './backup/saving.ts';
import { createIdentityList, type IdentityListDependencies } from './identity-list.ts';
import { createRestorer, type RestoreDependencies } from './restore.ts';
import { createSetup, type SetupDependencies } from './setup.ts';

type RecoveryDependencies = IdentityListDependencies &
  RestoreDependencies &
  SetupDependencies &
  LoadingDependencies;

export function createRecovery(dependencies: RecoveryDependencies) {
  const identityList = createIdentityList(dependencies);
  const restorer = createRestorer(dependencies, identityList);
  return {
    identityList,
    restorer,
    setup: createSetup(dependencies, restorer),
    saving: createBackupSaving(dependencies),
    loading: createBackupLoading(dependencies),
  };
}
