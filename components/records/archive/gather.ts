import type { Bytes } from '../../../lib/base/bytes.ts';
import { diskFaultOf } from '../../../lib/base/disk-faults.ts';
import { WalletError } from '../../../lib/base/errors.ts';
import { release } from '../../../lib/base/release.ts';
import { type ScratchFile, scratchFiles } from '../../../lib/base/scratch-files.ts';

const MOST_IN_MEMORY = 8_000_000;

/** A stream as one Blob. A long one goes through a temporary file: Chromium loses Blobs past 500 MB in memory. */
export async function gather(stream: AsyncIterable<Uint8Array>): Promise<Blob> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  let file: ScratchFile | undefined;

  async function moveToFile(): Promise<ScratchFile> {
    file ??= await scratchFiles.create({ inClear: true });
    const bytes = new Uint8Array(size);
    let offset = 0;
    // There can be more pieces than a call may have arguments.
    for (const piece of pieces.splice(0)) {
      bytes.set(piece, offset);
      offset += piece.length;
    }
    size = 0;
    await file.append(bytes);
    release(bytes);
    return file;
  }

  try {
    for await (const piece of stream) {
      pieces.push(piece);
      size += piece.length;
      if (size > MOST_IN_MEMORY) await moveToFile();
    }
    return file ? await (await moveToFile()).finish() : new Blob(pieces as Bytes[]);
  } catch (cause) {
    await file?.remove();
    const fault = diskFaultOf(cause);
    throw fault ? new WalletError('unavailable', fault, { cause }) : cause;
  }
}
