import type { TrustAnchor } from '../../protocols/credentials/issuers/anchors.ts';
import { defineSetting, type SettingsOf } from '../../runtime/database/settings.ts';
import { defineTable, goingWithIdentity, identityIn, type TablesOf } from '../../runtime/database/table.ts';

import type { Issuance } from './offers/types.ts';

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
  credentialIssuances: defineTable<Issuance, string>({
    indexes: 'id',
    sealed: { allBut: ['id', 'did'] },
    inBackup: true,
    durability: 'strict',
    belongsTo: goingWithIdentity((table, did) => table.filter((row) => row.did === did).primaryKeys()),
  }),
};

export const credentialSettings = {
  /** Whether the wallet answers the Digital Credentials API in this browser. */
  'credentials.answersBrowser': defineSetting({ fallback: false, inBackup: false, belongsTo: 'noIdentity' }),
  'credentials.trustAnchors': defineSetting<TrustAnchor[]>({
    fallback: [],
    inBackup: true,
    belongsTo: 'noIdentity',
  }),
};

export type CredentialSettings = SettingsOf<typeof credentialSettings>;
export type CredentialTables = TablesOf<typeof credentialTables>;
