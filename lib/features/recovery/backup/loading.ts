import { WalletError } from '../../../base/errors.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Database } from '../../../runtime/database/open.ts';
import type { Lifecycle } from '../../../runtime/feature.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import { dataKeyOf } from '../../vault/derivation.ts';
import { phraseIn, type VaultHeader } from '../../vault/header.ts';
import { installHeader } from '../../vault/header-store.ts';
import { unlockAtNextStart } from '../../vault/lock-state.ts';
import { unwrapWithPassword } from '../../vault/password-wrap.ts';
import { parsePhrase } from '../../vault/phrase.ts';
import type { Vault } from '../../vault/vault.ts';
import { backedUpTables, parseContents, writeContents } from './contents.ts';
import {
  type ChunkCipher,
  createChunkCipher,
  damagedFile,
  readPreamble,
  SEALED_CHUNK_SIZE,
} from './envelope.ts';
import { createJobSlot } from './job.ts';

export interface LoadingDependencies {
  db: Database;
  lifecycle: Lifecycle;
  changes: Changes;
  vault: Vault;
  identities: Pick<IdentityDirectory, 'list'>;
}

/** The file's own password; or its recovery phrase, and then the password is a new one. */
export interface BackupSecret {
  password: string;
  phrase?: string;
}

export interface BackupLoading {
  /** Takes the start of the file and its size, and says how to cut the rest into chunks. */
  begin(
    start: Uint8Array,
    size: number,
    secret: BackupSecret,
  ): Promise<{ id: string; offset: number; chunkSize: number }>;
  add(id: string, sealedChunk: Uint8Array): Promise<void>;
  /** Stores everything or nothing, and unlocks. */
  finish(id: string): Promise<void>;
  /** The rows that `finish` has stored. */
  progress(): { done: number; total: number } | undefined;
}

interface Opened {
  header: VaultHeader;
  dataKey: Uint8Array;
}

async function open(
  vault: Vault,
  header: VaultHeader,
  { password, phrase: typed }: BackupSecret,
): Promise<Opened> {
  if (typed === undefined) {
    const dataKey = await unwrapWithPassword(header.password, password);
    if (dataKey) return { dataKey, header: await vault.headerAfterLoading(header, dataKey) };
    throw new WalletError(
      'forbidden',
      'Wrong password. The file takes the one that you had when you saved it.',
    );
  }
  const phrase = parsePhrase(typed);
  const dataKey = await dataKeyOf(phrase);
  if (!(await phraseIn(header, dataKey)))
    throw new WalletError('forbidden', 'This is the recovery phrase of another wallet.');
  return { dataKey, header: await vault.headerAfterLoading(header, dataKey, { phrase, password }) };
}

function requireEmpty(identityCount: number): void {
  if (identityCount > 0)
    throw new WalletError('forbidden', 'This wallet is in use. A backup is restored into an empty one.');
}

export function createBackupLoading({
  db,
  lifecycle,
  changes,
  vault,
  identities,
}: LoadingDependencies): BackupLoading {
  const jobs = createJobSlot<Opened & { cipher: ChunkCipher; chunkCount: number; chunks: Blob[] }>();
  let progress: ReturnType<BackupLoading['progress']>;

  function report(done: number, total: number): void {
    progress = { done, total };
    changes.emit('backup');
  }

  return {
    progress: () => progress,

    async begin(start, size, secret) {
      requireEmpty((await identities.list()).length);
      const { vault: header, salt, length: offset } = readPreamble(start);
      const chunkCount = Math.ceil((size - offset) / SEALED_CHUNK_SIZE);
      if (chunkCount < 1) throw damagedFile();
      const opened = await open(vault, header, secret);
      const cipher = await createChunkCipher(opened.dataKey, salt, chunkCount);
      return {
        id: jobs.start({ ...opened, cipher, chunkCount, chunks: [] }),
        offset,
        chunkSize: SEALED_CHUNK_SIZE,
      };
    },

    async add(id, sealedChunk) {
      const { cipher, chunks } = jobs.get(id);
      try {
        chunks.push(new Blob([await cipher.open(chunks.length, sealedChunk)]));
      } catch (error) {
        jobs.end();
        throw error;
      }
    },

    async finish(id) {
      const { header, dataKey, chunks, chunkCount } = jobs.get(id);
      jobs.end();
      if (chunks.length !== chunkCount) throw damagedFile();
      const contents = await parseContents(db, new Blob(chunks));
      // The wallet may have been set up with another phrase since the file was opened.
      await vault.headerAfterLoading(header, dataKey);
      await lifecycle.whileStopped(async ({ db, session }) => {
        db.sealing.open(dataKey);
        await db.transaction('rw', [db.table('vault'), ...backedUpTables(db)], async () => {
          requireEmpty(await db.table('identities').count());
          await writeContents(db, contents, report);
          await installHeader(db.table('vault'), header);
        });
        await unlockAtNextStart(session, dataKey);
      });
    },
  };
}
