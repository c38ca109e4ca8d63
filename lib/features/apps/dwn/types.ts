import type {
  GenericMessage,
  MessageEvent,
  PaginationCursor,
  RecordsFilter,
  RecordsQueryReplyEntry,
  RecordsReadReplyEntry,
  Signer,
} from '@tbd54566975/dwn-sdk-js';
import type { DidResolver } from '../../../protocols/did/types.ts';
import type { MessageWithData, Reply } from '../../../protocols/dwn/types.ts';
import type { DwnClient } from '../../../protocols/dwn/wire/types.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { DwnCall } from '../../../runtime/transports/sites/call.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { Prompter } from '../../prompts/types.ts';
import type { ReaderKey, RecordEncryption, Replica } from '../../replica/types.ts';
import type { SyncControl } from '../../sync/types.ts';
import type { ConnectionDirectory } from '../permissions/types.ts';
import type { Place, Reach } from './gate.ts';
import type { SeenRecords } from './seen-records.ts';

export interface SiteDwnDependencies {
  platform: Pick<Platform, 'session'>;
  tasks: Tasks;
  resolver: DidResolver;
  identities: Pick<IdentityDirectory, 'get' | 'signer'>;
  replica: Replica;
  encryption: RecordEncryption;
  dwnClient: DwnClient;
  sync: Pick<SyncControl, 'syncNow'>;
  prompts: Prompter;
  connections: ConnectionDirectory;
}

/** A send to another person, with their server's status or with what was thrown. */
export interface SendReport {
  context: CallContext;
  target: string;
  entry: MessageWithData;
  status?: Reply['status'];
  error?: unknown;
}

/** What the sharing feature, which starts later, adds to every call. */
export interface SharingHooks {
  afterSend(report: SendReport): Promise<void>;
  /** From what the site follows at this owner's server. Nothing unless it follows the whole of this filter. */
  keptCopy(
    context: CallContext,
    owner: string,
    filter: RecordsFilter,
  ): Promise<RecordsQueryReplyEntry[] | undefined>;
  /** The author of a record that the site follows. */
  keptAuthor(context: CallContext, recordId?: string): Promise<string | undefined>;
}

/** One call of a connected site, from the moment that it is let in. */
export interface CallContext extends Partial<SharingHooks> {
  readerKeys: ReaderKeys;
  /** Takes the place of sending a change to `remote`, once the gate has allowed it. */
  send?(context: CallContext, target: string, entry: MessageWithData): Promise<Reply['status']>;
  services: SiteDwnDependencies;
  call: DwnCall;
  /** The identity that the site acts as. */
  did: string;
  signer: Signer;
  /** The DID whose servers are asked. Missing when the replica is. */
  remote?: string;
  /** The time to give a message that the site has not dated. */
  timestamp: string;
  seenRecords: SeenRecords;
  /** What the site holds at this moment. Ask again after any long wait: the user may have revoked it. */
  reach(): Promise<Reach>;
}

export interface SiteResponse {
  did: string;
  reply: {
    status: Reply['status'];
    entries?: GenericMessage[];
    cursor?: PaginationCursor;
    entry?: Omit<RecordsReadReplyEntry, 'data'>;
    /** By record id: why its data is still ciphertext. */
    undecrypted?: Record<string, string>;
  };
  message: GenericMessage;
  messageCid: string;
}

/** The line from a subscription's source to its page. */
export interface Feed {
  signal: AbortSignal;
  ended: Promise<void>;
  /** Runs steps one by one, once the page knows that the subscription is open. A failure ends it. */
  inOrder(step: () => Promise<void>): void;
  push(event: MessageEvent, position?: number): void;
}

export type ReaderKeys = (
  context: CallContext,
  readers: string[],
  place: Place & { protocolPath?: string },
) => Promise<ReaderKey[]>;
