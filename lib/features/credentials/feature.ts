import { defineFeature, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import type { Identities } from '../identities/identities.ts';
import type { WalletResolver } from '../identities/wallet-resolver.ts';
import { type CredentialDependencies, createCredentials } from './credentials.ts';
import { credentialMethods } from './methods.ts';
import { credentialSiteMethods } from './site-methods.ts';
import type { SiteRequestDependencies } from './site-requests.ts';
import { credentialSettings, credentialTables } from './tables.ts';

type Needs = CredentialDependencies &
  Omit<SiteRequestDependencies, 'credentials'> & { identities: Identities; resolver: WalletResolver };

/** The credentials that the user holds: getting, checking and showing them. */
export const credentials = defineFeature({
  tables: credentialTables,
  settings: credentialSettings,
  migrations: [],
  start: (needs: Needs) => ({ credentials: createCredentials(needs) }),
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: credentialMethods,
  siteMethods: credentialSiteMethods,
});
