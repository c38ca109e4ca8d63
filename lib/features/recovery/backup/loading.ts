import { type Bytes, bytesAt } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { release } from '../../../base/release.ts';
import type { ScratchFile } from '../../../base/scratch-files.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Lifecycle } from '../../../runtime/feature.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import { dataKeyOf } from '../../vault/derivation.ts';
import { phraseIn, type VaultHeader } from '../../vault/header.ts';
import { installHeader } from '../../vault/header-store.ts';
import { unlockAtNextStart } from '../../vault/lock-state.ts';
import { unwrapWithPassword } from '../../vault/password-wrap.ts';
import { parsePhrase } from '../../vault/phrase.ts';
import type { Vault } from '../../vault/vault.ts';
import { backedUpTables, writeContents } from './contents.ts';
import {
  type ChunkCipher,
  createChunkCipher,
  damagedFile,
  LONGEST_PREAMBLE,
  readPreamble,
  SEALED_CHUNK_SIZE,
} from './envelope.ts';
import { readingAhead } from './read-ahead.ts';
import { sealingOnDisk } from './sealing-on-disk.ts';

const CHUNKS_IN_A_STEP = 16;

export interface LoadingDependencies {
  platform: Pick<Platform, 'scratch'>;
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
  /** Opens the file with its secret. */
  begin(file: Blob, secret: BackupSecret): Promise<{ id: string; chunkCount: number }>;
  /** Decrypts the next few chunks. Resolves to how many are done. */
  readMore(id: string): Promise<number>;
  /** Stores everything or nothing, and unlocks. */
  finish(id: string): Promise<void>;
  /** How many bytes `finish` has stored. */
  progress(): { done: number; total: number } | undefined;
}

interface Opened {
  header: VaultHeader;
  dataKey: Uint8Array;
}

/** The page asks for each step, so closing it ends the work. A job is in memory, so a stopped worker means starting again. */
interface Job extends Opened {
  id: string;
  /** The file after its preamble. */
  chunks: Blob;
  cipher: ChunkCipher;
  chunkCount: number;
  chunksAdded: number;
  /** The chunks so far, decrypted. */
  contents: ScratchFile;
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

const readChosen = (file: Blob, start: number, length: number): Promise<Bytes> =>
  bytesAt(file, start, length).catch((cause: unknown) => {
    const problem = 'The file could not be read. It may have been moved or changed: choose it again.';
    throw new WalletError('unavailable', problem, { cause });
  });

async function addChunks(job: Job, end: number): Promise<void> {
  const opened = readingAhead(job.chunksAdded, end, async (index) => {
    const sealed = await readChosen(job.chunks, index * SEALED_CHUNK_SIZE, SEALED_CHUNK_SIZE);
    return job.cipher.open(index, sealed).finally(() => release(sealed));
  });
  for await (const plaintext of opened) {
    await job.contents.append(plaintext);
    release(plaintext);
    job.chunksAdded++;
  }
}

function requireEmpty(identityCount: number): void {
  if (identityCount > 0)
    throw new WalletError('forbidden', 'This wallet is in use. A backup is restored into an empty one.');
}

export function createBackupLoading({
  platform,
  lifecycle,
  changes,
  vault,
  identities,
}: LoadingDependencies): BackupLoading {
  let job: Job | undefined;
  let progress: ReturnType<BackupLoading['progress']>;

  function report(done: number, total: number): void {
    progress = { done, total };
    changes.emit('backupProgress');
  }

  function jobOf(id: string): Job {
    if (job?.id === id) return job;
    throw new WalletError('unavailable', 'The wallet was interrupted. Nothing is lost: try again.');
  }

  async function replaceJob(next?: Job): Promise<void> {
    const previous = job;
    job = next;
    await previous?.contents.remove();
  }

  async function store({ header, dataKey }: Opened, contents: Blob): Promise<void> {
    // The wallet may have been set up with another phrase since the file was opened.
    await vault.headerAfterLoading(header, dataKey);
    await lifecycle.whileStopped(async ({ db, session, scratch }) => {
      db.sealing.open(dataKey);
      await sealingOnDisk(scratch, (seal) =>
        db.transaction('rw', [db.table('vault'), ...backedUpTables(db)], async () => {
          requireEmpty(await db.table('identities').count());
          await writeContents(db, contents, report, seal);
          await installHeader(db.table('vault'), header);
        }),
      );
      await unlockAtNextStart(session, dataKey);
    });
  }

  return {
    progress: () => progress,

    async begin(file, secret) {
      requireEmpty((await identities.list()).length);
      const {
        vault: header,
        salt,
        length: offset,
      } = readPreamble(await readChosen(file, 0, LONGEST_PREAMBLE));
      const chunks = file.slice(offset);
      const chunkCount = Math.ceil(chunks.size / SEALED_CHUNK_SIZE);
      if (chunkCount < 1) throw damagedFile();
      const opened = await open(vault, header, secret);
      const cipher = await createChunkCipher(opened.dataKey, salt, chunkCount);
      const id = crypto.randomUUID();
      // A file of version 0.1.0 holds its rows unsealed.
      const contents = await platform.scratch.create({ inClear: true });
      await replaceJob({ ...opened, id, chunks, cipher, chunkCount, chunksAdded: 0, contents });
      return { id, chunkCount };
    },

    async readMore(id) {
      const current = jobOf(id);
      const end = Math.min(current.chunksAdded + CHUNKS_IN_A_STEP, current.chunkCount);
      try {
        await addChunks(current, end);
        return end;
      } catch (error) {
        if (job === current) await replaceJob();
        throw error;
      }
    },

    async finish(id) {
      const current = jobOf(id);
      job = undefined;
      try {
        if (current.chunksAdded !== current.chunkCount) throw damagedFile();
        await store(current, await current.contents.finish());
      } finally {
        await current.contents.remove();
      }
    },
  };
}
