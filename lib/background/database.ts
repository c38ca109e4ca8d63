import type { Dexie } from 'dexie';
import { type ReplicaTables, replicaSchema } from '../dwn/tables.ts';
import { type ExchangeTables, exchangeSchema } from '../exchanges/tables.ts';
import { type HolderTables, holderSchema } from '../holder/tables.ts';
import { type IdentityTables, identitySchema } from '../identities/tables.ts';
import { type PermissionTables, permissionSchema } from '../permissions/tables.ts';
import { type RecoveryTables, recoverySchema } from '../recovery/tables.ts';
import { flushWrites, reopenAfterDiskFault } from '../storage/durability.ts';
import { type SettingsTables, settingsSchema } from '../storage/settings.ts';
import { dropUnusedLayers } from '../storage/unused-layers.ts';
import { openRefusingNewer } from '../storage/version-guard.ts';
import { type SyncTables, syncSchema } from '../sync/tables.ts';
import { type VaultTables, vaultSchema } from '../vault/tables.ts';

export const DATABASE_VERSION = 1;

export type Database = Dexie &
  SettingsTables &
  VaultTables &
  RecoveryTables &
  IdentityTables &
  ReplicaTables &
  SyncTables &
  PermissionTables &
  HolderTables &
  ExchangeTables;

/** One database, so that a message and the note that it must be sent share a transaction. */
export function createDatabase(name = 'bearer-wallet'): Database {
  const db = openRefusingNewer(name, DATABASE_VERSION);
  db.version(DATABASE_VERSION).stores({
    ...settingsSchema,
    ...vaultSchema,
    ...recoverySchema,
    ...identitySchema,
    ...replicaSchema,
    ...syncSchema,
    ...permissionSchema,
    ...holderSchema,
    ...exchangeSchema,
  });
  // Sync finds out again what its queues had ticked off. A row that joins them with a message is flushed with it.
  flushWrites(db, { except: ['syncInbox', 'syncOutbox', 'syncLinks', 'appActivity', 'didCache'] });
  reopenAfterDiskFault(db);
  dropUnusedLayers(db);
  return db as Database;
}
