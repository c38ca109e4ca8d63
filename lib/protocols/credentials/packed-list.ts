// What every kind of status list shares: fetching it, and reading one byte of its compressed bits.
import { fromBase64Url, utf8Text } from '../../base/bytes.ts';
import { WalletError } from '../../base/errors.ts';
import { readBytes, request } from '../../base/http.ts';
import { SECOND } from '../../base/time.ts';
import type { Lookups } from './formats/types.ts';

export type ListedStatus = 'valid' | 'revoked' | 'suspended';

export const LARGEST_LIST = 2_000_000;
export const LARGEST_INDEX = 2 ** 27;
const TIMEOUT = 5 * SECOND;
// Deflate expands at most about a thousandfold, so this bounds what is unpacked at once.
const SLICE = 1024;

export const unusable = (problem: string): WalletError =>
  new WalletError('unavailable', `The status list ${problem}.`);

export async function fetchList(address: string, { guard }: Lookups, accept = '*/*'): Promise<string> {
  const response = await request(address, { guard, timeout: TIMEOUT, headers: { accept } });
  if (!response.ok) throw unusable(`could not be fetched (error ${response.status})`);
  return utf8Text(await readBytes(response, LARGEST_LIST));
}

/** Unpacks only as far as the byte, and keeps nothing, so a list that unpacks to gigabytes does no harm. */
export async function byteAt(encoded: string, packing: 'gzip' | 'deflate', place: number): Promise<number> {
  try {
    // Some issuers write plain base64.
    const packed = fromBase64Url(encoded.replaceAll('+', '-').replaceAll('/', '_'));
    let sent = 0;
    const slices = new ReadableStream<BufferSource>({
      pull(stream) {
        if (sent >= packed.length) return stream.close();
        stream.enqueue(packed.subarray(sent, sent + SLICE));
        sent += SLICE;
      },
    });
    let offset = place;
    for await (const chunk of slices.pipeThrough(new DecompressionStream(packing))) {
      const byte = chunk[offset];
      if (byte !== undefined) return byte;
      offset -= chunk.length;
    }
  } catch {
    throw unusable('is damaged');
  }
  throw unusable('is too short to hold this credential');
}
