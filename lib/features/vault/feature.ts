import { refuseNewerContents } from '../../runtime/database/version-guard.ts';
import { defineFeature, noMethods, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import { hasNewerHeader } from './header-store.ts';
import { vaultMethods } from './methods.ts';
import { sealOldRows } from './seal-old-rows.ts';
import { vaultSettings, vaultTables } from './tables.ts';
import { clearTemporaryFiles } from './temporary-files.ts';
import { createVault, type VaultDependencies } from './vault.ts';

/** The keys at rest, and the lock. */
export const vault = defineFeature({
  tables: vaultTables,
  settings: vaultSettings,
  migrations: [{ version: 2, rows: {} }],
  start(needs: VaultDependencies) {
    refuseNewerContents(needs.db, (opening) => hasNewerHeader(opening, needs.platform.local));
    const vault = createVault(needs);
    sealOldRows(needs, vault);
    clearTemporaryFiles(needs, vault);
    return { vault };
  },
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: vaultMethods,
  siteMethods: noMethods,
});
