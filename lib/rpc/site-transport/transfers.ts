import { fromBase64Url } from '../../common/bytes.ts';
import { WalletError } from '../../common/errors.ts';
import type { RecordData } from '../../dwn/types.ts';
import { encodeChunk, sizeOf } from '../../provider/chunks.ts';
import { type BackgroundMessage, CHUNK_BYTES, type FollowUp, type PageCall } from '../../provider/wire.ts';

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
  let awaited: { offset: number; resolve(chunk?: string): void } | undefined;

  function exchange(message: BackgroundMessage & { offset: number }): Promise<string | undefined> {
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      signal.addEventListener('abort', abort);
      awaited = {
        offset: message.offset,
        resolve(chunk) {
          signal.removeEventListener('abort', abort);
          resolve(chunk);
        },
      };
      send(message);
    });
  }

  return {
    async read({ size, inline }) {
      if (inline !== undefined) return decode(inline, size);
      // Blobs live outside the worker's heap, and joining them copies nothing.
      const parts: Blob[] = [];
      for (let offset = 0; offset < size; offset += CHUNK_BYTES) {
        const chunk = await exchange({ kind: 'pull', id, offset });
        parts.push(new Blob([decode(chunk, Math.min(CHUNK_BYTES, size - offset))]));
      }
      return new Blob(parts);
    },

    async deliver(data) {
      for (let offset = 0; ; offset += CHUNK_BYTES) {
        const last = offset + CHUNK_BYTES >= sizeOf(data);
        const message = { kind: 'chunk' as const, id, offset, last, chunk: await encodeChunk(data, offset) };
        if (last) return send(message);
        await exchange(message);
      }
    },

    receive({ offset, chunk }) {
      // One for another offset answers a request of the worker before this one.
      if (awaited?.offset === offset) awaited.resolve(chunk);
    },
  };
}
