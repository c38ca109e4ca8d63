export const syncSchema = {};

export type SyncTables = unknown;
