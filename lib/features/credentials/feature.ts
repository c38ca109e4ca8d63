import { defineFeature, nothingToRelease, nothingToStop } from '../../runtime/feature.ts';
import type { Identities } from '../identities/identities.ts';
import type { WalletResolver } from '../identities/wallet-resolver.ts';
import { type CredentialDependencies, createCredentials } from './credentials.ts';
import { credentialMethods } from './methods.ts';
import { offerMethods } from './offers/methods.ts';
import { createOffers, type OfferDependencies } from './offers/offers.ts';
import { type BrowserRequestDependencies, createBrowserRequests } from './requests/browser-requests.ts';
import { createLinkRequests } from './requests/link-requests.ts';
import { requestMethods, requestSiteMethods } from './requests/methods.ts';
import { credentialSiteMethods } from './site-methods.ts';
import type { SiteRequestDependencies } from './site-requests.ts';
import { credentialSettings, credentialTables } from './tables.ts';

type Needs = CredentialDependencies &
  OfferDependencies &
  BrowserRequestDependencies &
  Omit<SiteRequestDependencies, 'credentials'> & { identities: Identities; resolver: WalletResolver };

/** The credentials that the user holds: getting, checking and showing them. */
export const credentials = defineFeature({
  tables: credentialTables,
  settings: credentialSettings,
  migrations: [{ version: 2, rows: {} }],
  start(needs: Needs) {
    const own = createCredentials(needs);
    return {
      credentials: own,
      credentialOffers: createOffers(needs, own.credentialStore),
      linkRequests: createLinkRequests(needs, own),
      browserRequests: createBrowserRequests(needs, own),
    };
  },
  stop: nothingToStop,
  releaseIdentity: nothingToRelease,
  methods: (services) => ({
    ...credentialMethods(services),
    ...offerMethods(services),
    ...requestMethods(services),
  }),
  siteMethods: (services) => ({ ...credentialSiteMethods(services), ...requestSiteMethods(services) }),
});
