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
  /** Unique to this call, and the same when the page sends it again after the worker has stopped. */
  requestId: string;
  /** Aborts when the page goes away. */
  signal: AbortSignal;
  /** Fires a `CustomEvent` on this page's `window.web5`. */
  emit: Emit;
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

/** One provider call and what the wallet made of it. It holds no payload. */
export interface CallReport {
  origin: string;
  method: string;
  via: 'provider' | 'agent';
  allowed: boolean;
  reason?: string;
  milliseconds: number;
}
