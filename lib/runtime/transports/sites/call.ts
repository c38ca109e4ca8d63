import type { RecordData } from '../../../protocols/dwn/types.ts';
import type { Emit, SubscriptionItem } from '../../../provider/contract.ts';

/** Who calls, as the browser vouches for it, and which call this is. */
export interface SiteCall {
  origin: string;
  tabId: number;
  frameId: number;
  /** False in a frame whose origin is not the tab's. */
  mayPrompt: boolean;
  /** Whether the bridge saw user activation when the page made the call. */
  hasGesture: boolean;
  /** When the bridge last saw the user press a key or a pointer there, in milliseconds since 1970. */
  pressedAt?: number;
  /** Unique to this call, and the same when the page sends it again after the worker has stopped. */
  requestId: string;
  /** Aborts when the page goes away. */
  signal: AbortSignal;
  /** Fires a `CustomEvent` on this page's `window.web5`. */
  emit: Emit;
  /** Tells the logs which rule let the call through. The last one counts. */
  noteRuling?(ruling: Ruling): void;
}

export interface Ruling {
  /** A fixed sentence, with nothing of the request in it. */
  rule: string;
  /** The call is answered, but without what the site lacks a permission for. */
  isLimited?: boolean;
}

/** A site's call, with what the transport adds for records and subscriptions. */
export interface DwnCall extends SiteCall {
  /** When the page made it, in microseconds since 1970. It is the same in every copy of the call. */
  madeAt: number;
  /** Whether an earlier copy may already have had its effect. */
  resent: boolean;
  /** Fetches the data that the page offers. Large data stays in the page until this is called. */
  readData?: () => Promise<RecordData>;
  /** Sends record data ahead of the result, as fast as the page takes it. */
  deliver(data: RecordData): Promise<void>;
  /** Sends one of many answers. A later copy of the call gets the last `position` back. */
  push(item: SubscriptionItem, position?: number): void;
  position?: number;
}

/** `refused` is the wallet's no. A call has `failed` when it was let through, and a DWN said no or was away. */
export type CallOutcome = 'done' | 'limited' | 'failed' | 'refused' | 'refusedInPage';

/** One provider call and what came of it. It holds no payload. */
export interface CallReport {
  origin: string;
  method: string;
  via: 'provider' | 'agent';
  outcome: CallOutcome;
  /** The DWN's status, or the error. It may quote the request, so it stays off the disk. */
  detail?: string;
  /** The rule that decided it. */
  rule?: string;
  /** Why it was not simply done, in words that may be stored. */
  reason?: string;
  /** Its arguments as text. Only developer mode pays for that. */
  describeInput(): string;
  milliseconds: number;
}
