export const permissionSchema = {};

export type PermissionTables = unknown;
