export const vaultSchema = {};

export type VaultTables = unknown;
