import { createBackupLoading, type LoadingDependencies } from './backup/loading.ts';
import { type ReminderDependencies, remindOfOldFile } from './backup/reminder.ts';
import { createBackupSaving, type SavingDependencies } from './backup/saving.ts';
import { createDirectory, type DirectoryDependencies } from './directory/directory.ts';
import { createIdentityList, type IdentityListDependencies } from './identity-list.ts';
import { createLeftovers, type LeftoverDependencies } from './leftovers.ts';
import { createRecoverability, type RecoverabilityDependencies } from './recoverability.ts';
import { createRemoval, type RemovalDependencies } from './removal.ts';
import { createRestorer, type RestoreDependencies } from './restore.ts';
import { createSetup, type SetupDependencies } from './setup.ts';

export type RecoveryDependencies = IdentityListDependencies &
  DirectoryDependencies &
  RemovalDependencies &
  RecoverabilityDependencies &
  RestoreDependencies &
  SetupDependencies &
  LoadingDependencies &
  SavingDependencies &
  ReminderDependencies &
  LeftoverDependencies;

export function createRecovery(dependencies: RecoveryDependencies) {
  dependencies.identities.onChange(() => dependencies.changes.emit('leftover'));
  // What can be recovered, and what a removal would lose, follow from what the servers hold.
  dependencies.changes.subscribe((topic) => topic === 'sync' && dependencies.changes.emit('backup'));
  const identityList = createIdentityList(dependencies);
  const directory = createDirectory(dependencies);
  const restorer = createRestorer(dependencies, identityList, directory);
  const saving = createBackupSaving(dependencies);
  remindOfOldFile(dependencies, saving);
  return {
    identityList,
    restorer,
    setup: createSetup(dependencies, restorer),
    saving,
    directory,
    removal: createRemoval(dependencies, identityList),
    recoverability: createRecoverability(dependencies, directory, saving),
    loading: createBackupLoading(dependencies),
    leftovers: createLeftovers(dependencies),
  };
}

export type Recovery = ReturnType<typeof createRecovery>;
