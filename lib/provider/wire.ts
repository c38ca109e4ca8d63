// What crosses between the page, the bridge and the background. All of it is JSON, because Chrome's
// ports carry nothing else and Firefox lets a page read only strings from a content script.

import type { ErrorReport } from '../base/errors.ts';
import type { SiteEventDetail, SiteEventType, SubscriptionItem } from './contract.ts';

export const SITE_PORT = 'site';
export const TO_BRIDGE = 'bearer-wallet:to-bridge';
export const TO_PAGE = 'bearer-wallet:to-page';
/** The bridge's word that the user is at the page. It travels where no page can send. */
export const USER_INPUT = 'user-input';

/** Record data crosses in chunks of this size, one at a time. */
export const CHUNK_BYTES = 1024 * 1024;
/** A chunk goes to the background in pieces that each fill one port message: see batch.ts. */
export const PIECE_BYTES = 22_500;
/** Data up to this size travels with its call, which saves a round trip. */
export const INLINE_BYTES = 32 * 1024;

/** The call by which a page tells the wallet's logs of a call that it refused itself. */
export const REFUSED_IN_PAGE = 'refusedInPage';

export type Via = 'provider' | 'agent';

export interface PageCall {
  kind: 'call';
  id: number;
  method: string;
  via: Via;
  /** JSON text, so that the background can measure it before parsing it. */
  input: string;
  data?: { size: number; inline?: string };
}

/** What the bridge adds to a call. The page can set none of it. */
export interface Witness {
  documentId: string;
  hasGesture: boolean;
  /** When the user last pressed a key or a pointer in the document, in milliseconds since 1970. */
  pressedAt?: number;
  /** Microseconds since 1970, rising with each call of the document. */
  madeAt: number;
  /** Whether an earlier copy may have reached the background. */
  resent: boolean;
  /** The last position that this call's items have reached. */
  position?: number;
}

export type FollowUp =
  | { kind: 'cancel'; id: number }
  /** Answers `pull` with a piece of the chunk at a time, and `chunk` with none. */
  | { kind: 'transfer'; id: number; offset: number; chunk?: string };

export type PageMessage = PageCall | FollowUp;
export type BridgeMessage = (PageCall & Witness) | FollowUp;

export interface ProviderEvent {
  kind: 'event';
  type: SiteEventType;
  detail: SiteEventDetail<SiteEventType>;
}

export type BackgroundMessage =
  | { kind: 'result'; id: number; result?: unknown }
  | { kind: 'error'; id: number; error: ErrorReport }
  /** One of the many answers to a subscription. */
  | { kind: 'item'; id: number; item: SubscriptionItem; position?: number }
  | { kind: 'pull'; id: number; offset: number }
  | { kind: 'chunk'; id: number; offset: number; chunk: string; last: boolean }
  | ProviderEvent;

/** Reaches a document that has no port open. */
export interface Broadcast extends ProviderEvent {
  origin: string;
}

/** A message for the page, labelled with all that the bridge needs, so that the bridge never parses it. */
export interface Delivery {
  json: string;
  /** 0 for an event, which belongs to no call. */
  id: number;
  ends: boolean;
  position?: number;
  /** `json` is only a piece, and the next delivery goes on with it. */
  continues?: boolean;
}

export function deliveryOf(message: BackgroundMessage): Delivery {
  return {
    json: JSON.stringify(message),
    id: message.kind === 'event' ? 0 : message.id,
    ends: message.kind === 'result' || message.kind === 'error',
    position: message.kind === 'item' ? message.position : undefined,
  };
}
