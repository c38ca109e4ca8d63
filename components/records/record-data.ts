import { type Bytes, fromBase64Url } from '../../lib/base/bytes.ts';
import type { WalletClient } from '../../lib/wallet/client.ts';

interface Version {
  did: string;
  cid: string;
  asStored?: boolean;
}

/** A record's data, decrypted, in the pieces in which it crosses the port. */
export async function* piecesOfRecord(
  wallet: WalletClient,
  record: Version,
  onProgress?: (bytes: number) => void,
): AsyncGenerator<Bytes> {
  for (let offset: number | undefined = 0; offset !== undefined; ) {
    onProgress?.(offset);
    const chunk: { bytes: string; next?: number } = await wallet.call('record.chunk', { ...record, offset });
    yield fromBase64Url(chunk.bytes);
    offset = chunk.next;
  }
}

/** The same, with each piece handed to the browser's Blob store at once. */
export async function fetchRecordData(...input: Parameters<typeof piecesOfRecord>): Promise<Blob[]> {
  const parts: Blob[] = [];
  for await (const piece of piecesOfRecord(...input)) parts.push(new Blob([piece]));
  return parts;
}
