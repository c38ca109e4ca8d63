import { HOUR } from '../../base/time.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Keyring } from './types.ts';

/** A page cannot tell when its download has ended, so a temporary file stays for a while. */
export function clearTemporaryFiles(
  { platform, tasks }: { platform: Pick<Platform, 'scratch' | 'every'>; tasks: Tasks },
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>,
): void {
  const removeIfLocked = (): Promise<void> =>
    tasks.run('remove temporary files in clear', async () => {
      if (!(await vault.isUnlocked())) await platform.scratch.removeThoseInClear();
    });

  platform.every('clear temporary files', 60, () => platform.scratch.removeOlderThan(Date.now() - HOUR));
  vault.onLockChange(removeIfLocked);
  // The browser may have quit before the wallet could lock.
  void removeIfLocked();
}
