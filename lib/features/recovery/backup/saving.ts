import { WalletError } from '../../../base/errors.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Database } from '../../../runtime/database/open.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import { type VaultTables, vaultEntry } from '../../vault/tables.ts';
import type { Vault } from '../../vault/vault.ts';
import { hashOf } from '../listings.ts';
import { readContents } from './contents.ts';
import { CHUNK_SIZE, type ChunkCipher, createChunkCipher, writePreamble } from './envelope.ts';
import { createJobSlot } from './job.ts';

export interface SavingDependencies {
  db: Database & VaultTables;
  changes: Changes;
  vault: Vault;
  identities: Pick<IdentityDirectory, 'list'>;
}

export interface BackupSaving {
  /** The file is the preamble followed by its chunks. */
  begin(password: string): Promise<{ id: string; preamble: Uint8Array; chunkCount: number }>;
  chunk(id: string, index: number): Promise<Uint8Array>;
  lastSavedAt(): Promise<number | undefined>;
  /** The same, if that file is known to hold this identity. */
  lastSavedWith(did: string): Promise<number | undefined>;
}

export function createBackupSaving({ db, changes, vault, identities }: SavingDependencies): BackupSaving {
  const savedAt = vaultEntry<number | undefined>(db, 'backupSavedAt', undefined);
  // As hashes, so that nothing names an identity after its removal.
  const savedDids = vaultEntry<string[]>(db, 'backupSavedDids', []);
  const jobs = createJobSlot<{ contents: Blob; cipher: ChunkCipher; chunkCount: number; dids: string[] }>();
  vault.onLockChange(jobs.end);

  return {
    lastSavedAt: savedAt.get,
    lastSavedWith: async (did) => ((await savedDids.get()).includes(hashOf(did)) ? savedAt.get() : undefined),

    async begin(password) {
      const { header, dataKey } = await vault.exportHeader(password);
      const { bytes: preamble, salt } = writePreamble(header);
      const dids = (await identities.list()).map(({ did }) => hashOf(did));
      const contents = await readContents(db);
      const chunkCount = Math.ceil(contents.size / CHUNK_SIZE);
      const cipher = await createChunkCipher(dataKey, salt, chunkCount);
      return { id: jobs.start({ contents, cipher, chunkCount, dids }), preamble, chunkCount };
    },

    async chunk(id, index) {
      const { contents, cipher, chunkCount, dids } = jobs.get(id);
      if (index >= chunkCount) throw new WalletError('invalidRequest', `The backup has no chunk ${index}.`);
      const plaintext = await contents.slice(index * CHUNK_SIZE, (index + 1) * CHUNK_SIZE).arrayBuffer();
      // The user is watching a progress bar, and a lock would throw the work away.
      await vault.noteActivity();
      if (index === chunkCount - 1) {
        jobs.end();
        await savedAt.set(Date.now());
        await savedDids.set(dids);
        changes.emit('backup');
      }
      return cipher.seal(index, new Uint8Array(plaintext));
    },
  };
}
