import type { Dexie } from 'dexie';
import { type PermissionTables, permissionSchema } from '../features/apps/tables.ts';
import { type CredentialTables, holderSchema } from '../features/credentials/tables.ts';
import { type IdentityTables, identitySchema } from '../features/identities/tables.ts';
import { type ExchangeTables, exchangeSchema } from '../features/payments/tables.ts';
import { type RecoveryTables, recoverySchema } from '../features/recovery/tables.ts';
import { type ReplicaTables, replicaSchema } from '../features/replica/tables.ts';
import { type SyncTables, syncSchema } from '../features/sync/tables.ts';
import { type VaultTables, vaultSchema } from '../features/vault/tables.ts';
import { flushWrites, reopenAfterDiskFault } from '../runtime/database/durability.ts';
import { type SettingsTables, settingsSchema } from '../runtime/database/settings.ts';
import { dropUnusedLayers } from '../runtime/database/unused-layers.ts';
import { openRefusingNewer } from '../runtime/database/version-guard.ts';

export const DATABASE_VERSION = 1;

export type Database = Dexie &
  SettingsTables &
  VaultTables &
  RecoveryTables &
  IdentityTables &
  ReplicaTables &
  SyncTables &
  PermissionTables &
  CredentialTables &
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
