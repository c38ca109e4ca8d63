import type { TrustAnchor } from '../../protocols/credentials/issuers/anchors.ts';
import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import { defineTable, identityIn, type TablesOf } from '../../runtime/database/table.ts';

export interface ApplicationRow {
  id: string;
  version: number;
  /** Sealed by the vault, since it holds the issuer's code and token. */
  sealed: Uint8Array;
}

export const credentialTables = {
  /** An id is the JSON of a list that starts with the DID. */
  credentialApplications: defineTable<ApplicationRow, string>({
    indexes: 'id',
    sealed: 'nothing',
    inBackup: true,
    durability: 'strict',
    belongsTo: identityIn(({ id }) => JSON.parse(id)[0]),
  }),
};

export const credentialSettings = {
  'credentials.trustAnchors': defineSetting<TrustAnchor[]>({
    fallback: [],
    inBackup: true,
    belongsTo: 'noIdentity',
  }),
};

export type CredentialSettings = SettingsOf<typeof credentialSettings>;
export type CredentialTables = TablesOf<typeof credentialTables>;
