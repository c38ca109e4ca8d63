import { fromBase64Url, toBase64Url } from '../../base/bytes.ts';
import type { Sign } from '../../base/crypto/signatures.ts';
import { deferred } from '../../base/deferred.ts';
import { createEmitter, type Subscribe } from '../../base/emitter.ts';
import { WalletError } from '../../base/errors.ts';
import { loadOnce } from '../../base/load-once.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { MINUTE } from '../../base/time.ts';
import type { Database } from '../../runtime/database/open.ts';
import type { Setting } from '../../runtime/database/settings.ts';
import type { KeyValueStore, Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import { importAesKey } from './cipher.ts';

const SESSION_KEY = 'vault.unlocked';

/** Every secret that is in memory. Locking drops it whole. */
export interface OpenVault {
  dataKey: Uint8Array;
  cipherKey: CryptoKey;
  signers: Map<string, Sign>;
  seed?: Uint8Array;
  /** When the user last used the wallet itself. */
  usedAt: number;
  locksAt: number;
}

export interface LockState {
  current(): Promise<OpenVault | undefined>;
  require(): Promise<OpenVault>;
  open(dataKey: Uint8Array): Promise<void>;
  lock(): Promise<void>;
  /** Puts off the auto-lock. Only the user's own input in a wallet page may call this. */
  noteActivity(): Promise<void>;
  /** Puts it off for the user's input in an app, to at most `boundMinutes` after the wallet's own last use. */
  noteAppInput(boundMinutes: number): Promise<void>;
  onChange: Subscribe<{ unlocked: boolean }>;
}

async function openVault(dataKey: Uint8Array, locksAt: number, usedAt = 0): Promise<OpenVault> {
  return { dataKey, cipherKey: await importAesKey(dataKey), signers: new Map(), locksAt, usedAt };
}

interface SavedUnlock {
  dataKey: string;
  locksAt: number;
  usedAt?: number;
  /** No feature has heard of this unlock yet. */
  isNew?: boolean;
}

/** Unlocks the vault of the features' next start, for a restore that has them stopped. */
export function unlockAtNextStart(session: KeyValueStore, dataKey: Uint8Array): Promise<void> {
  const saved: SavedUnlock = { dataKey: toBase64Url(dataKey), locksAt: Date.now() + MINUTE, isNew: true };
  return session.set(SESSION_KEY, saved);
}

/** The data key and its deadline are kept in the session store, so that a stopped worker stays unlocked. */
export function createLockState(
  db: Database,
  platform: Platform,
  tasks: Tasks,
  autoLockMinutes: Setting<number>,
): LockState {
  const changes = createEmitter<{ unlocked: boolean }>();
  const inTurn = createKeyedLock();
  let vault: OpenVault | undefined;

  // A worker that starts into an unlocked vault must not find its rows sealed, so the database waits for the key.
  const keyLookedFor = deferred();
  db.on('ready', () => keyLookedFor.promise, true);

  const resume = loadOnce(() =>
    inTurn('state', async () => {
      let saved: SavedUnlock | undefined;
      try {
        saved = await platform.session.get<SavedUnlock>(SESSION_KEY);
        if (saved) db.sealing.open(fromBase64Url(saved.dataKey));
      } finally {
        keyLookedFor.resolve();
      }
      if (!saved || vault) return;
      const open = await openVault(fromBase64Url(saved.dataKey), saved.locksAt, saved.usedAt);
      const isNew = saved.isNew && Date.now() < saved.locksAt;
      if (isNew) await renewDeadline(open);
      vault = open;
      if (isNew) changes.emit({ unlocked: true });
    }),
  );

  const save = ({ dataKey, locksAt, usedAt }: OpenVault): Promise<void> =>
    platform.session.set(SESSION_KEY, { dataKey: toBase64Url(dataKey), locksAt, usedAt });

  async function renewDeadline(open: OpenVault): Promise<void> {
    open.usedAt = Date.now();
    open.locksAt = open.usedAt + (await autoLockMinutes.get()) * MINUTE;
    await save(open);
  }

  const lock = (): Promise<void> =>
    inTurn('state', async () => {
      const wasUnlocked = vault !== undefined;
      vault = undefined;
      const closing = db.sealing.close();
      // Also if it seems locked: after a failed read, the session store may still hold the key.
      await platform.session.remove(SESSION_KEY);
      if (wasUnlocked) changes.emit({ unlocked: false });
      await closing;
    });

  // Each use checks the deadline itself, since no alarm rings while the computer sleeps.
  async function current(): Promise<OpenVault | undefined> {
    await resume();
    if (vault && Date.now() >= vault.locksAt) await lock();
    return vault;
  }

  void tasks.run('resume the unlock', resume);
  platform.every('vault.autoLock', 1, current);
  platform.onScreenLock(lock);

  return {
    current,
    lock,
    onChange: changes.subscribe,

    async require() {
      const open = await current();
      if (!open) throw new WalletError('locked', 'The wallet is locked.');
      return open;
    },

    open: (dataKey) =>
      inTurn('state', async () => {
        const wasLocked = !vault;
        const open = await openVault(dataKey, 0);
        await renewDeadline(open);
        db.sealing.open(dataKey);
        vault = open;
        if (wasLocked) changes.emit({ unlocked: true });
      }),

    async noteActivity() {
      await current();
      await inTurn('state', async () => vault && renewDeadline(vault));
    },

    async noteAppInput(boundMinutes) {
      await current();
      await inTurn('state', async () => {
        if (!vault) return;
        const idleUntil = Date.now() + (await autoLockMinutes.get()) * MINUTE;
        const locksAt = Math.min(idleUntil, vault.usedAt + boundMinutes * MINUTE);
        if (locksAt <= vault.locksAt) return;
        vault.locksAt = locksAt;
        await save(vault);
      });
    },
  };
}
