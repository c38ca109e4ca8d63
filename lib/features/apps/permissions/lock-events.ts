import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { Vault } from '../../vault/vault.ts';
import type { Connections } from './connections.ts';

export interface LockEventDependencies {
  platform: Pick<Platform, 'tellSite' | 'onSiteInput'>;
  tasks: Tasks;
  vault: Pick<Vault, 'onLockChange' | 'noteAppInput'>;
}

/** Connected sites hear of the lock, and the user's input in them puts it off. A stranger gets neither. */
export function shareLockWithSites(
  { platform, tasks, vault }: LockEventDependencies,
  connections: Pick<Connections, 'list' | 'find'>,
): void {
  vault.onLockChange(({ unlocked }) =>
    tasks.run('tell sites of the lock', async () => {
      const origins = new Set((await connections.list()).map(({ origin }) => origin));
      const type = unlocked ? 'unlock' : 'lock';
      await Promise.all([...origins].map((origin) => platform.tellSite(origin, type, null)));
    }),
  );
  platform.onSiteInput(async (origin) => {
    if (await connections.find(origin)) await vault.noteAppInput();
  });
}
