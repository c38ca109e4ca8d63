import { WalletError } from '../../../base/errors.ts';
import type { ScratchFile } from '../../../base/scratch-files.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Database } from '../../../runtime/database/open.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import { type VaultTables, vaultEntry } from '../../vault/tables.ts';
import type { Vault } from '../../vault/vault.ts';
import { hashOf } from '../listings.ts';
import { readContents } from './contents.ts';
import { type OnChunk, verifyFile, writeFile } from './writing.ts';

const CHUNKS_PER_REPORT = 16;

export interface SavingDependencies {
  db: Database & VaultTables;
  platform: Pick<Platform, 'scratch'>;
  changes: Changes;
  vault: Vault;
  identities: Pick<IdentityDirectory, 'list'>;
}

export interface SaveProgress {
  step: 'encrypting' | 'verifying';
  done: number;
  total: number;
}

export interface BackupSaving {
  /** Writes and verifies a temporary file, for a page to download. Resolves its name. */
  prepare(password: string): Promise<string>;
  progress(): SaveProgress | undefined;
  cancel(): void;
  /** A page has given the prepared file to the browser to download. Only then does it count as saved. */
  noteSaved(name: string): Promise<void>;
  lastSavedAt(): Promise<number | undefined>;
  /** The same, if that file is known to hold this identity. */
  lastSavedWith(did: string): Promise<number | undefined>;
}

export function createBackupSaving(dependencies: SavingDependencies): BackupSaving {
  const { db, platform, changes, vault, identities } = dependencies;
  const savedAt = vaultEntry<number | undefined>(db, 'backupSavedAt', undefined);
  // As hashes, so that nothing names an identity after its removal.
  const savedDids = vaultEntry<string[]>(db, 'backupSavedDids', []);
  let running: AbortController | undefined;
  let progress: SaveProgress | undefined;
  let prepared: { name: string; dids: string[]; at: number } | undefined;

  const cancel = (): void => running?.abort(new WalletError('unavailable', 'Saving was cancelled.'));
  vault.onLockChange(() =>
    running?.abort(new WalletError('locked', 'The wallet locked. No file was saved.')),
  );

  const reporting =
    (step: SaveProgress['step'], signal: AbortSignal): OnChunk =>
    async (done, total) => {
      signal.throwIfAborted();
      if (done % CHUNKS_PER_REPORT !== 0) return;
      progress = { step, done, total };
      changes.emit('backupProgress');
      // The user is watching a progress bar, and a lock would throw the work away.
      await vault.noteActivity();
    };

  async function fill(file: ScratchFile, password: string, signal: AbortSignal): Promise<void> {
    const keys = await vault.exportHeader(password);
    const held = { at: Date.now(), dids: (await identities.list()).map(({ did }) => hashOf(did)) };
    // It holds the rows as they lie on disk, where those of version 0.1.0 may not all be sealed yet.
    const spool = await platform.scratch.create({ inClear: db.oldRows.mayExist() });
    const written = await readContents(db, spool)
      .then((contents) => writeFile(file, contents, keys, reporting('encrypting', signal)))
      .finally(spool.remove);
    await verifyFile(written, keys.dataKey, reporting('verifying', signal));
    prepared = { ...held, name: file.name };
  }

  return {
    cancel,
    progress: () => progress,
    lastSavedAt: savedAt.get,
    lastSavedWith: async (did) => ((await savedDids.get()).includes(hashOf(did)) ? savedAt.get() : undefined),

    async prepare(password) {
      cancel();
      running = new AbortController();
      const { signal } = running;
      const file = await platform.scratch.create();
      try {
        await fill(file, password, signal);
        return file.name;
      } catch (error) {
        await file.remove();
        // A lock may also take the spool away, and that failure would hide the cause.
        signal.throwIfAborted();
        throw error;
      } finally {
        progress = undefined;
        changes.emit('backupProgress');
      }
    },

    async noteSaved(name) {
      if (prepared?.name !== name) return;
      const { at, dids } = prepared;
      await db.transaction('rw', db.vault, () => Promise.all([savedAt.set(at), savedDids.set(dids)]));
      changes.emit('backup');
    },
  };
}
