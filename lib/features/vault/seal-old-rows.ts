import { createKeyedLock } from '../../base/locks.ts';
import type { Runtime } from '../../runtime/feature.ts';
import type { Keyring } from './types.ts';

const ANNOUNCE_MILLISECONDS = 500;

/** Encrypts what an earlier release stored in clear, whenever the wallet is unlocked and some is left. */
export function sealOldRows(
  { db, platform, changes, tasks }: Pick<Runtime, 'db' | 'platform' | 'changes' | 'tasks'>,
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>,
): void {
  const oneAtATime = createKeyedLock();

  async function sealAll(): Promise<void> {
    let announcedAt = 0;
    while (await db.oldRows.sealSome()) {
      if (Date.now() - announcedAt < ANNOUNCE_MILLISECONDS) continue;
      announcedAt = Date.now();
      changes.emit('sealing');
    }
    changes.emit('sealing');
  }

  const resume = (): Promise<void> =>
    tasks.run('encrypt older rows', () =>
      oneAtATime('', async () => {
        if ((await vault.isUnlocked()) && (await db.oldRows.progress())) await platform.stayAwake(sealAll());
      }),
    );

  vault.onLockChange(({ unlocked }) => unlocked && void resume());
  void resume();
}
