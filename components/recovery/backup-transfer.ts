// The background holds the keys and the data. A page only handles the encrypted file.
import { toBase64Url } from '../../lib/base/bytes.ts';
import { scratchFiles } from '../../lib/base/scratch-files.ts';
import type { WalletClient } from '../../lib/wallet/client.ts';
import { saveFile } from '../ui/files.ts';

/** More than any preamble. */
const START_SIZE = 4096;

export interface Transferred {
  done: number;
  total: number;
}

const encode = async (blob: Blob): Promise<string> => toBase64Url(new Uint8Array(await blob.arrayBuffer()));

export const startOf = (file: File): Promise<string> => encode(file.slice(0, START_SIZE));

export async function downloadBackup(
  wallet: WalletClient,
  password: string,
  signal: AbortSignal,
): Promise<void> {
  signal.addEventListener('abort', () => void wallet.call('backup.cancelSave', undefined));
  const name = await wallet.call('backup.prepareFile', { password });
  const file = await scratchFiles.open(name);
  signal.throwIfAborted();
  saveFile(`bearer-wallet-${new Date().toISOString().slice(0, 10)}.backup`, [file]);
  await wallet.call('backup.noteSaved', { name });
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
