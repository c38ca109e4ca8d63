export const identitySchema = {};

export type IdentityTables = unknown;
