// Turns a backup's contents into the file, and reads that back, a chunk at a time.
import { bytesAt } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { release } from '../../../base/release.ts';
import type { ScratchFile } from '../../../base/scratch-files.ts';
import type { VaultHeader } from '../../vault/header.ts';
import {
  CHUNK_SIZE,
  createChunkCipher,
  LONGEST_PREAMBLE,
  readPreamble,
  SEALED_CHUNK_SIZE,
  writePreamble,
} from './envelope.ts';
import { readingAhead } from './read-ahead.ts';

/** Runs before each chunk, and may throw to stop the work. */
export type OnChunk = (done: number, total: number) => Promise<void>;

export async function writeFile(
  file: ScratchFile,
  contents: Blob,
  { header, dataKey }: { header: VaultHeader; dataKey: Uint8Array },
  onChunk: OnChunk,
): Promise<Blob> {
  const { bytes: preamble, salt } = writePreamble(header);
  const count = Math.ceil(contents.size / CHUNK_SIZE);
  const cipher = await createChunkCipher(dataKey, salt, count);
  await file.append(preamble);
  const chunks = readingAhead(0, count, async (index) => {
    await onChunk(index, count);
    const plaintext = await bytesAt(contents, index * CHUNK_SIZE, CHUNK_SIZE);
    return cipher.seal(index, plaintext).finally(() => release(plaintext));
  });
  for await (const sealed of chunks) {
    await file.append(sealed);
    release(sealed);
  }
  return file.finish();
}

async function orUnreadable<Result>(read: () => Promise<Result>): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof WalletError)) throw error;
    throw new WalletError(
      'unavailable',
      'The backup did not read back as it was written, so no file was saved. Check the disk, and try again.',
    );
  }
}

/** Opens the file as a restore would. Each chunk's tag shows that it is what was sealed for its place. */
export async function verifyFile(file: Blob, dataKey: Uint8Array, onChunk: OnChunk): Promise<void> {
  const { salt, length } = await orUnreadable(async () =>
    readPreamble(await bytesAt(file, 0, LONGEST_PREAMBLE)),
  );
  const count = Math.max(1, Math.ceil((file.size - length) / SEALED_CHUNK_SIZE));
  const cipher = await createChunkCipher(dataKey, salt, count);
  const chunks = readingAhead(0, count, async (index) => {
    await onChunk(index, count);
    const sealed = await bytesAt(file, length + index * SEALED_CHUNK_SIZE, SEALED_CHUNK_SIZE);
    release(sealed, await orUnreadable(() => cipher.open(index, sealed)));
  });
  while (!(await chunks.next()).done);
}
