import { type SealedBlob, sealBlob } from '../../../base/crypto/sealed-blob.ts';
import { collectSoon } from '../../../base/release.ts';
import type { ScratchFile, ScratchFiles } from '../../../base/scratch-files.ts';

const MOST_UNFREED = 50_000_000;

/**
 * A file of version 0.1.0 holds large data unsealed, and the sealed copies must last until the one transaction
 * ends. So each goes to a temporary file, which is removed after `work`.
 */
export async function sealingOnDisk(
  scratch: ScratchFiles,
  work: (seal: (blob: Blob) => Promise<SealedBlob>) => Promise<void>,
): Promise<void> {
  const files: ScratchFile[] = [];
  let unfreed = 0;

  async function seal(blob: Blob): Promise<SealedBlob> {
    const sealed = await sealBlob(blob);
    const file = await scratch.create();
    files.push(file);
    await file.append(sealed.ciphertext);
    // A Blob in memory goes only with a garbage collection, and does not count towards starting one.
    unfreed += blob.size;
    if (unfreed > MOST_UNFREED) {
      collectSoon(unfreed);
      unfreed = 0;
    }
    return { ...sealed, ciphertext: await file.finish() };
  }

  try {
    await work(seal);
  } finally {
    for (const file of files) await file.remove();
  }
}
