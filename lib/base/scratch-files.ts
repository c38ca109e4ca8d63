// Temporary files in the extension's private file system, which its worker and its pages share. A Blob that
// is made in memory stays there, and the browser drops some when there are many. A file's Blob is on disk.
import type { Bytes } from './bytes.ts';

export interface ScratchFile {
  name: string;
  /** Once it resolves, the bytes are no longer needed. */
  append(bytes: Bytes | Blob): Promise<void>;
  /** Ends the writing. The Blob can be read until the file is removed. */
  finish(): Promise<Blob>;
  remove(): Promise<void>;
}

/** Room on disk for what is too large for memory. It seals nothing. */
export interface ScratchFiles {
  /** A file that may hold records in clear must say so, and then goes when the wallet locks. */
  create(options?: { inClear: boolean }): Promise<ScratchFile>;
  open(name: string): Promise<Blob>;
  /** By the time at which each was created. It clears up after a worker that was stopped. */
  removeOlderThan(time: number): Promise<void>;
  removeThoseInClear(): Promise<void>;
}

const IN_CLEAR = '-clear';

const folder = async (): Promise<FileSystemDirectoryHandle> =>
  (await navigator.storage.getDirectory()).getDirectoryHandle('scratch', { create: true });

async function remove(name: string): Promise<void> {
  try {
    await (await folder()).removeEntry(name);
  } catch (error) {
    // It is gone already, or still being written. A later `removeOlderThan` tries again.
    const isHarmless = ['NotFoundError', 'NoModificationAllowedError'].includes((error as Error).name);
    if (!isHarmless) throw error;
  }
}

async function removeWhere(isDone: (name: string) => boolean): Promise<void> {
  for await (const name of (await folder()).keys()) if (isDone(name)) await remove(name);
}

export const scratchFiles: ScratchFiles = {
  async create(options) {
    const name = `${Date.now()}-${crypto.randomUUID()}${options?.inClear ? IN_CLEAR : ''}`;
    const handle = await (await folder()).getFileHandle(name, { create: true });
    const stream = await handle.createWritable();
    let isOpen = true;
    return {
      name,
      append: (bytes) => stream.write(bytes),
      async finish() {
        await stream.close();
        isOpen = false;
        return handle.getFile();
      },
      async remove() {
        if (isOpen) await stream.abort();
        await remove(name);
      },
    };
  },

  open: async (name) => (await (await folder()).getFileHandle(name)).getFile(),

  removeOlderThan: (time) => removeWhere((name) => Number.parseInt(name, 10) < time),

  // The browser adds an ending of its own to a file that was left half written.
  removeThoseInClear: () => removeWhere((name) => name.includes(IN_CLEAR)),
};
