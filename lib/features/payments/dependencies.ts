import type { Dexie } from 'dexie';
import type { DidResolver } from '../../protocols/did/types.ts';
import type { SocketDwnClient } from '../../protocols/dwn/wire/dwn-client.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { ConnectionDirectory } from '../apps/permissions/types.ts';
import type { CredentialSource } from '../credentials/types.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { Prompter } from '../prompts/types.ts';
import type { PrivateRecords } from '../replica/types.ts';
import type { SyncTables } from '../sync/tables.ts';
import type { Keyring } from '../vault/types.ts';
import type { PaymentSettings, PaymentTables } from './tables.ts';

export interface PaymentDependencies {
  db: Dexie & PaymentTables & PaymentSettings & Pick<SyncTables, 'syncLinks'>;
  dwnClient: SocketDwnClient;
  platform: Platform;
  changes: Changes;
  tasks: Tasks;
  vault: Keyring;
  resolver: DidResolver;
  identities: IdentityDirectory;
  privateRecords: PrivateRecords;
  prompts: Prompter;
  connections: ConnectionDirectory;
  credentials: CredentialSource;
}
