import type { GenericMessage, MessageEvent, PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import { WalletError } from '../../../base/errors.ts';
import type { MessageWithData, StoredMessage, UnopenedMessage } from '../../../protocols/dwn/types.ts';
import { hostOf } from '../../../protocols/dwn/wire/json-rpc.ts';
import type { Verdict } from '../../../protocols/dwn/wire/verdicts.ts';
import type { Outgoing } from '../tables.ts';

/**
 * One identity's DWN on one server, as the core of sync sees it. Each kind of server has an adapter.
 *
 * All but sending needs the wallet unlocked. A failure is a `WalletError`: `NotAdmitted` where the identity
 * is the cause, `ServerFault` or the code `tooLarge` where one message is, and otherwise the server is away.
 */
export interface Peer {
  /** How many rows `sendMany` is best given. */
  rowsAtOnce(): number;
  /** Sends outbox rows, grouped as suits the server, so that no message overtakes one that it depends on. */
  sendMany(rows: Outgoing[], sender: Sender): Promise<void>;
  /** Sends one message that is not in the replica. */
  send(entry: MessageWithData): Promise<Verdict>;
  /** The server's log after the cursor, or all of it. */
  listSince(cursor?: PaginationCursor): Promise<{ cids: string[]; cursor?: PaginationCursor }>;
  /** How the server's messages differ from ours, and where its log ends. */
  compare(ours: string[]): Promise<{ onlyOurs: string[]; onlyTheirs: string[]; cursor?: PaginationCursor }>;
  /** Brings as much of the inbox as is quicker to get in bulk. The rest is left to `fetch`. */
  fetchInBulk(request: BulkFetch): Promise<void>;
  /** May begin on all of them at once. The function gives each, or nothing if the server no longer has it. */
  fetch(cids: string[]): (cid: string) => Promise<Arrival | undefined>;
  /** The data of a message that came without. */
  fetchData(stored: StoredMessage): Promise<Download>;
  /** The edit of a record that the server holds now. */
  fetchRecord(recordId: string): Promise<Arrival[]>;
  /** Announces the messages that others send. Nothing if the server refuses. */
  subscribe(subscriber: Subscriber): Promise<Subscription | undefined>;
  /** Why the last `subscribe` gave nothing, where one of the server's limits may be the cause. */
  whyNotLive(): LiveObstacle | undefined;
  /** Only for a server that can be left holding versions which it should have dropped. */
  repairs?: Repairs;
}

/** The core's side of `sendMany`. An adapter calls these in this order for each row. */
export interface Sender {
  /** False while the wallet is locked. */
  canSign: boolean;
  /** Nothing when the row is not to be sent. An edit that was replaced gives the later one, with its row. */
  read(row: Outgoing): Promise<{ row: Outgoing; stored: UnopenedMessage } | undefined>;
  /** For a local edit or delete: the versions of its record that this device has seen. */
  seenBy(row: Outgoing): string[] | undefined;
  /**
   * Takes in the server's version of the record that a row changes, and so keeps whichever loses. Resolves to
   * the CIDs that the server showed. It needs a key.
   */
  receiveServerVersion(row: Outgoing): Promise<string[]>;
  /** Just before the message leaves. False when a delete or a change from elsewhere has replaced it. */
  confirm(row: Outgoing, stored: UnopenedMessage): Promise<boolean>;
  /** Rejects when the failure is not this message's alone, which ends `sendMany`. */
  settle(row: Outgoing, stored: UnopenedMessage, result: SendOutcome): Promise<void>;
}

export type SendOutcome =
  /** `unreadable` has the reason why the server, which holds it, cannot hand it back. */
  | (Verdict & { unreadable?: string })
  /** `confirm` said no. */
  | { outcome: 'withdrawn' }
  | { outcome: 'failed'; error: unknown };

export interface Arrival extends StoredMessage {
  /** It has all the data that the server has for it. */
  complete?: boolean;
}

export interface BulkFetch {
  /** After a scheduled comparison: the time of the one before. */
  previousComparisonAt?: number;
  /** Takes a batch in dependency order, and passes over what the replica has. */
  take(arrivals: Arrival[]): Promise<void>;
}

export type Download =
  | { outcome: 'found'; entry: MessageWithData }
  /** The server has since replaced it. */
  | { outcome: 'gone' }
  | { outcome: 'unreadable'; reason: string };

export interface Subscriber {
  onEvent(event: MessageEvent): void;
  /** The server's log has grown, and `listSince` has the news. */
  onBehind(): void;
  /** The connection was lost. Not called after `close`. */
  onEnd(): void;
}

export type LiveObstacle = 'tooManySubscriptions' | 'noSocket';

export interface Subscription {
  close(): void;
}

interface Repairs {
  /** The server has offered an older edit than ours. */
  noteOlderEdit(recordId: string): void;
  /** The server has had a delete of this record: ours, or the one that we signed to overrule `later`. */
  ensureDeleted(recordId: string, later?: GenericMessage): Promise<void>;
  /** Mends what was noted. Called after a push. */
  run(): Promise<void>;
}

/** The server takes nothing from this identity yet. No message is to blame. */
export class NotAdmitted extends WalletError {
  readonly lacks: 'registration' | 'document';

  constructor(server: string, lacks: NotAdmitted['lacks']) {
    const problem =
      lacks === 'registration'
        ? 'wants this identity to register first'
        : 'cannot look this identity up yet. A new one takes a moment to be published';
    super('unavailable', `${hostOf(server)} ${problem}.`);
    this.lacks = lacks;
  }
}
