import { defineFeature, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import { sharingMethods } from './methods.ts';
import { createSharing, type SharingDependencies } from './sharing.ts';
import { sharingSiteMethods } from './site-methods.ts';
import { sharingTables } from './tables.ts';

/** What goes to other people, what is followed at their servers, and who can see a record. */
export const sharing = defineFeature({
  tables: sharingTables,
  settings: {},
  migrations: [{ version: 2, rows: {} }],
  start: (needs: SharingDependencies) => ({ sharing: createSharing(needs) }),
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: sharingMethods,
  siteMethods: sharingSiteMethods,
});
