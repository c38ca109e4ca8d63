import { fromBase64Url, toBase64Url } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import type { RecordData } from '../../../protocols/dwn/types.ts';
import { readChunk, sizeOf } from '../../../provider/chunks.ts';
import {
  type BackgroundMessage,
  CHUNK_BYTES,
  type FollowUp,
  type PageCall,
  PIECE_BYTES,
} from '../../../provider/wire.ts';

type Transfer = FollowUp & { kind: 'transfer' };

export interface Transfers {
  read(offer: NonNullable<PageCall['data']>): Promise<RecordData>;
  deliver(data: RecordData): Promise<void>;
  receive(transfer: Transfer): void;
}

function decode(chunk: string | undefined, expectedSize: number): Uint8Array<ArrayBuffer> {
  try {
    const bytes = fromBase64Url(chunk ?? '');
    if (bytes.length === expectedSize) return bytes;
  } catch {
    // Reported below, like a chunk of the wrong size.
  }
  throw new WalletError('invalidRequest', 'The record data did not arrive as it was announced.');
}

/** Moves one call's record data. The background sets the pace: one chunk is on its way at a time. */
export function createTransfers(
  id: number,
  send: (message: BackgroundMessage) => void,
  signal: AbortSignal,
): Transfers {
  let take: ((transfer: Transfer) => void) | undefined;

  /** Sends the message, and hands `isLast` the page's answers until it has had enough. */
  function exchange(message: BackgroundMessage, isLast: (transfer: Transfer) => boolean): Promise<void> {
    signal.throwIfAborted();
    const done = new AbortController();
    return new Promise<void>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason), { signal: done.signal });
      take = (transfer) => {
        try {
          if (isLast(transfer)) resolve();
        } catch (error) {
          reject(error);
        }
      };
      send(message);
    }).finally(() => done.abort());
  }

  async function pull(start: number, bytes: Uint8Array): Promise<void> {
    let filled = 0;
    await exchange({ kind: 'pull', id, offset: start }, ({ offset, chunk }) => {
      // One for another offset answers a request of the worker before this one.
      if (offset !== start + filled || filled === bytes.length) return false;
      const piece = decode(chunk, Math.min(PIECE_BYTES, bytes.length - filled));
      bytes.set(piece, filled);
      filled += piece.length;
      return filled === bytes.length;
    });
  }

  return {
    async read({ size, inline }) {
      if (inline !== undefined) return decode(inline, size);
      // Blobs live outside the worker's heap, and joining them copies nothing.
      const parts: Blob[] = [];
      const buffer = new Uint8Array(Math.min(CHUNK_BYTES, size));
      for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
        const bytes = buffer.subarray(0, size - offset);
        await pull(offset, bytes);
        parts.push(new Blob([bytes]));
      }
      return new Blob(parts);
    },

    async deliver(data) {
      for (let offset = 0; ; offset += CHUNK_BYTES) {
        const last = offset + CHUNK_BYTES >= sizeOf(data);
        const chunk = toBase64Url(await readChunk(data, offset));
        const message = { kind: 'chunk' as const, id, offset, last, chunk };
        if (last) return send(message);
        await exchange(message, (transfer) => transfer.offset === offset);
      }
    },

    receive: (transfer) => take?.(transfer),
  };
}
