import type { GenericMessage, MessageEvent } from '@tbd54566975/dwn-sdk-js';
import type { AddressGuard } from '../../../base/addresses.ts';
import type { MessageWithData, Reply } from '../types.ts';

export interface RemoteSubscription {
  status: Reply['status'];
  close(): void;
}

/** Speaks to any DWN server. What the DWN answers is a reply; a failure to get one throws `unavailable`. */
export interface DwnClient {
  send(
    server: string,
    target: string,
    entry: MessageWithData,
    options?: { guard?: AddressGuard; signal?: AbortSignal },
  ): Promise<Reply>;
  /** `onEnd` fires when the socket is lost, and not after `close`. */
  subscribe(
    server: string,
    target: string,
    message: GenericMessage,
    options: { guard?: AddressGuard; onEvent(event: MessageEvent): void; onEnd(): void },
  ): Promise<RemoteSubscription>;
}
