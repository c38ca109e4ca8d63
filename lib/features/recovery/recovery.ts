import { createBackupLoading, type LoadingDependencies } from './backup/loading.ts';
import { createBackupSaving, type SavingDependencies } from './backup/saving.ts';
import { createIdentityList, type IdentityListDependencies } from './identity-list.ts';
import { createLeftovers, type LeftoverDependencies } from './leftovers.ts';
import { createRestorer, type RestoreDependencies } from './restore.ts';
import { createSetup, type SetupDependencies } from './setup.ts';

export type RecoveryDependencies = IdentityListDependencies &
  RestoreDependencies &
  SetupDependencies &
  LoadingDependencies &
  SavingDependencies &
  LeftoverDependencies;

export function createRecovery(dependencies: RecoveryDependencies) {
  dependencies.identities.onChange(() => dependencies.changes.emit('leftover'));
  const identityList = createIdentityList(dependencies);
  const restorer = createRestorer(dependencies, identityList);
  return {
    identityList,
    restorer,
    setup: createSetup(dependencies, restorer),
    saving: createBackupSaving(dependencies),
    loading: createBackupLoading(dependencies),
    leftovers: createLeftovers(dependencies),
  };
}

export type Recovery = ReturnType<typeof createRecovery>;
