// The background holds the keys and the data. A page only handles the encrypted file.
import { bytesAt, toBase64Url } from '../../lib/base/bytes.ts';
import { whileOffered } from '../../lib/base/offered-files.ts';
import { scratchFiles } from '../../lib/base/scratch-files.ts';
import type { WalletClient } from '../../lib/wallet/client.ts';
import { saveFile } from '../ui/files.ts';

/** More than any preamble. */
const START_SIZE = 4096;

export interface Transferred {
  done: number;
  total: number;
}

export const startOf = async (file: File): Promise<string> => toBase64Url(await bytesAt(file, 0, START_SIZE));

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
  const { id, chunkCount: total } = await whileOffered(file, (offeredFile) =>
    wallet.call('backup.beginRestore', { ...secret, offeredFile }),
  );
  for (let done = 0; done < total; done = await wallet.call('backup.readMore', { id }))
    onProgress({ done, total });
  onProgress({ done: total, total });
  await wallet.call('backup.finishRestore', { id });
}
