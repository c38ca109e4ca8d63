import type { Dexie } from 'dexie';
import type { Prompter } from '../approvals/types.ts';
import type { DidResolver } from '../did/types.ts';
import type { PrivateRecords } from '../dwn/types.ts';
import type { CredentialSource } from '../holder/types.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { ConnectionDirectory } from '../permissions/types.ts';
import type { Changes } from '../platform/changes.ts';
import type { Platform } from '../platform/types.ts';
import type { Keyring } from '../vault/types.ts';
import type { ExchangeTables } from './tables.ts';

export interface PaymentDependencies {
  db: Dexie & ExchangeTables;
  platform: Platform;
  changes: Changes;
  vault: Keyring;
  resolver: DidResolver;
  identities: IdentityDirectory;
  privateRecords: PrivateRecords;
  approvals: Prompter;
  connections: ConnectionDirectory;
  holder: CredentialSource;
}
