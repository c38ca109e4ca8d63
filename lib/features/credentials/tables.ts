import type { Table } from 'dexie';

export const holderSchema = { credentialApplications: 'id' };

export interface ApplicationRow {
  id: string;
  version: number;
  /** Sealed by the vault, since it holds the issuer's code and token. */
  sealed: Uint8Array;
}

export interface CredentialTables {
  credentialApplications: Table<ApplicationRow, string>;
}
