import { defineFeature, noMethods, nothingToStop } from '../../runtime/feature.ts';
import type { Keyring } from '../vault/types.ts';
import { createIdentities, type IdentitiesDependencies } from './identities.ts';
import { identityMethods } from './methods.ts';
import { resolverMethods } from './resolver-methods.ts';
import { identitySettings, identityTables } from './tables.ts';
import { createWalletResolver } from './wallet-resolver.ts';

type Needs = Omit<IdentitiesDependencies, 'resolver'> & { vault: Keyring };

/** The user's DIDs, and the resolver of everyone's. */
export const identities = defineFeature({
  tables: identityTables,
  settings: identitySettings,
  migrations: [],
  start(needs: Needs) {
    const resolver = createWalletResolver(needs);
    return { resolver, identities: createIdentities({ ...needs, resolver }) };
  },
  stop: nothingToStop,
  releaseIdentity: ({ identities }, did) => identities.release(did),
  methods: (services) => ({ ...identityMethods(services), ...resolverMethods(services) }),
  siteMethods: noMethods,
});
