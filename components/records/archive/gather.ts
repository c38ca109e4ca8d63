import { concatBytes } from '@noble/hashes/utils.js';
import type { Bytes } from '../../../lib/base/bytes.ts';
import { diskFaultOf } from '../../../lib/base/disk-faults.ts';
import { WalletError } from '../../../lib/base/errors.ts';
import { release } from '../../../lib/base/release.ts';
import { type ScratchFile, scratchFiles } from '../../../lib/base/scratch-files.ts';

const MOST_IN_MEMORY = 8_000_000;

/** A stream as one Blob. A long one goes through a temporary file: Chromium loses Blobs past 500 MB in memory. */
export async function gather(stream: ReadableStream<Uint8Array>): Promise<Blob> {
  // Read here and not through a Response, which would hide the cause of a failure.
  const reader = stream.getReader();
  const pieces: Uint8Array[] = [];
  let size = 0;
  let file: ScratchFile | undefined;

  async function moveToFile(): Promise<ScratchFile> {
    file ??= await scratchFiles.create({ inClear: true });
    const bytes = concatBytes(...pieces.splice(0)) as Bytes;
    size = 0;
    await file.append(bytes);
    release(bytes);
    return file;
  }

  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      pieces.push(piece.value);
      size += piece.value.length;
      if (size > MOST_IN_MEMORY) await moveToFile();
    }
    return file ? await (await moveToFile()).finish() : new Blob(pieces as Bytes[]);
  } catch (cause) {
    await file?.remove();
    const fault = diskFaultOf(cause);
    throw fault ? new WalletError('unavailable', fault, { cause }) : cause;
  }
}
