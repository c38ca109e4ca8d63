import { fromBase64Url } from '../../lib/base/bytes.ts';
import type { WalletClient } from '../../lib/wallet/client.ts';

/** A record's data, decrypted. It crosses the port in pieces, which go to the browser's Blob store at once. */
export async function fetchRecordData(
  wallet: WalletClient,
  record: { did: string; cid: string; asStored?: boolean },
  onProgress?: (bytes: number) => void,
): Promise<Blob[]> {
  const parts: Blob[] = [];
  for (let offset: number | undefined = 0; offset !== undefined; ) {
    onProgress?.(offset);
    const chunk: { bytes: string; next?: number } = await wallet.call('record.chunk', { ...record, offset });
    parts.push(new Blob([fromBase64Url(chunk.bytes)]));
    offset = chunk.next;
  }
  return parts;
}
