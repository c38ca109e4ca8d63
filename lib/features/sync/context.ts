import type { Signer } from '../../base/crypto/signatures.ts';
import type { SocketDwnClient } from '../../protocols/dwn/wire/dwn-client.ts';
import type { ServerInfo } from '../../protocols/dwn/wire/server-info.ts';
import type { Changes } from '../../runtime/changes.ts';
import type { Database } from '../../runtime/database/open.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { WalletResolver } from '../identities/wallet-resolver.ts';
import type { PrivateRecords, RecordEncryption, Replica } from '../replica/types.ts';
import type { Keyring } from '../vault/types.ts';
import type { Evidence } from './evidence.ts';
import type { Peer } from './peers/peer.ts';
import type { Queue } from './queue.ts';
import type { Incoming, LinkRow, Outgoing, SyncSettings, SyncTables } from './tables.ts';
import type { Timings } from './timings.ts';

export interface SyncDependencies {
  db: Database & SyncTables & SyncSettings;
  platform: Pick<Platform, 'every' | 'session' | 'stayAwake'>;
  changes: Changes;
  tasks: Tasks;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
  identities: Pick<IdentityDirectory, 'list' | 'get' | 'setServers' | 'signer' | 'onChange'> & {
    publishNow(did: string): Promise<void>;
  };
  resolver: Pick<WalletResolver, 'serverRelays'>;
  replica: Replica;
  encryption: RecordEncryption;
  privateRecords: PrivateRecords;
  dwnClient: SocketDwnClient;
}

/** What all links share. */
export interface SyncContext extends SyncDependencies {
  timings: Timings;
  /** Resolves when the user's own calls leave room. */
  yieldToUser(): Promise<void>;
  /** Tells the screens. */
  changed(): void;
}

/** What an adapter gets of its link. */
export interface PeerContext extends SyncContext {
  did: string;
  server: string;
  /** As stored. `save` keeps it so. */
  row: LinkRow;
  save(changes: Partial<LinkRow>): Promise<void>;
  info(): Promise<ServerInfo>;
  signer(): Promise<Signer>;
  outbox: Queue<Outgoing>;
  inbox: Queue<Incoming>;
  /** Aborts when the link is removed. */
  signal: AbortSignal;
}

/** What the parts of one link share. */
export interface LinkContext extends PeerContext {
  peer: Peer;
  evidence: Evidence;
}
