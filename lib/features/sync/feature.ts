import { createDwnClient } from '../../protocols/dwn/wire/dwn-client.ts';
import { defineFeature, noMethods, nothingToRelease } from '../../runtime/feature.ts';
import type { Identities } from '../identities/identities.ts';
import type { SyncDependencies } from './context.ts';
import { syncMethods } from './methods.ts';
import { createSync } from './sync.ts';
import { syncSettings, syncTables } from './tables.ts';

/** Keeps the replica in step with the backup servers. */
export const sync = defineFeature({
  tables: syncTables,
  settings: syncSettings,
  migrations: [{ version: 2, rows: {}, seals: ['syncConflicts', 'syncInbox', 'syncOutbox'] }],
  start(needs: Omit<SyncDependencies, 'dwnClient'> & { identities: Identities }) {
    const dwnClient = createDwnClient(needs.tasks.signal);
    return { dwnClient, sync: createSync({ ...needs, dwnClient }) };
  },
  stop: ({ sync }) => sync.stop(),
  releaseIdentity: nothingToRelease,
  methods: syncMethods,
  siteMethods: noMethods,
});
