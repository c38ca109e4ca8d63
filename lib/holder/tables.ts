export const holderSchema = {};

export type HolderTables = unknown;
