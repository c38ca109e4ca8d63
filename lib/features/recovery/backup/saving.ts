import { WalletError } from '../../../base/errors.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Database } from '../../../runtime/database/open.ts';
import { type VaultTables, vaultEntry } from '../../vault/tables.ts';
import type { Vault } from '../../vault/vault.ts';
import { readContents } from './contents.ts';
import { CHUNK_SIZE, type ChunkCipher, createChunkCipher, writePreamble } from './envelope.ts';
import { createJobSlot } from './job.ts';

export interface SavingDependencies {
  db: Database & VaultTables;
  changes: Changes;
  vault: Vault;
}

export interface BackupSaving {
  /** The file is the preamble followed by its chunks. */
  begin(password: string): Promise<{ id: string; preamble: Uint8Array; chunkCount: number }>;
  chunk(id: string, index: number): Promise<Uint8Array>;
  lastSavedAt(): Promise<number | undefined>;
}

export function createBackupSaving({ db, changes, vault }: SavingDependencies): BackupSaving {
  const savedAt = vaultEntry<number | undefined>(db, 'backupSavedAt', undefined);
  const jobs = createJobSlot<{ contents: Blob; cipher: ChunkCipher; chunkCount: number }>();
  vault.onLockChange(jobs.end);

  return {
    lastSavedAt: savedAt.get,

    async begin(password) {
      const { header, dataKey } = await vault.exportHeader(password);
      const { bytes: preamble, salt } = writePreamble(header);
      const contents = await readContents(db);
      const chunkCount = Math.ceil(contents.size / CHUNK_SIZE);
      const cipher = await createChunkCipher(dataKey, salt, chunkCount);
      return { id: jobs.start({ contents, cipher, chunkCount }), preamble, chunkCount };
    },

    async chunk(id, index) {
      const { contents, cipher, chunkCount } = jobs.get(id);
      if (index >= chunkCount) throw new WalletError('invalidRequest', `The backup has no chunk ${index}.`);
      const plaintext = await contents.slice(index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE).arrayBuffer();
      // The user is watching a progress bar, and a lock would throw the work away.
      await vault.noteActivity();
      if (index === chunkCount - 1) {
        jobs.end();
        await savedAt.set(Date.now());
        changes.emit('backup');
      }
      return cipher.seal(index, new Uint8Array(plaintext));
    },
  };
}
