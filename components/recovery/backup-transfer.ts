// The background holds the keys and the data. A page only carries encrypted chunks to and from a file.
import { fromBase64Url, toBase64Url } from '../../lib/base/bytes.ts';
import type { WalletClient } from '../../lib/wallet/client.ts';

/** More than any preamble. */
const START_SIZE = 4096;

export interface Transferred {
  done: number;
  total: number;
}

const encode = async (blob: Blob): Promise<string> => toBase64Url(new Uint8Array(await blob.arrayBuffer()));

export const startOf = (file: File): Promise<string> => encode(file.slice(0, START_SIZE));

export async function fetchBackup(
  wallet: WalletClient,
  password: string,
  onProgress: (progress: Transferred) => void,
  signal: AbortSignal,
): Promise<Blob[]> {
  const { id, preamble, chunkCount } = await wallet.call('backup.beginSave', { password });
  const parts = [new Blob([fromBase64Url(preamble)])];
  for (let index = 0; index < chunkCount; index++) {
    signal.throwIfAborted();
    onProgress({ done: index, total: chunkCount });
    parts.push(new Blob([fromBase64Url(await wallet.call('backup.readChunk', { id, index }))]));
  }
  return parts;
}

export async function sendBackup(
  wallet: WalletClient,
  file: File,
  secret: { password: string; phrase?: string },
  onProgress: (progress: Transferred) => void,
): Promise<void> {
  const { size } = file;
  const { id, offset, chunkSize } = await wallet.call('backup.beginRestore', {
    ...secret,
    size,
    start: await startOf(file),
  });
  for (let done = offset; done < size; done += chunkSize) {
    onProgress({ done, total: size });
    await wallet.call('backup.addChunk', { id, chunk: await encode(file.slice(done, done + chunkSize)) });
  }
  onProgress({ done: size, total: size });
  await wallet.call('backup.finishRestore', { id });
}
