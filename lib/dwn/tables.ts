export const replicaSchema = {};

export type ReplicaTables = unknown;
