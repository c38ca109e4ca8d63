import { formatRelative } from '../../../base/format.ts';
import { OLD_FILE_AGE } from '../../../base/retention.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { RecoverySettings } from '../tables.ts';
import type { BackupSaving } from './saving.ts';

export interface ReminderDependencies {
  db: RecoverySettings;
  platform: Pick<Platform, 'every' | 'notify'>;
  identities: Pick<IdentityDirectory, 'list'>;
}

/** For an identity with no backup server a file is the only copy, so an old one is worth a notification. */
export function remindOfOldFile(
  { db, platform, identities }: ReminderDependencies,
  saving: BackupSaving,
): void {
  const remindedAt = db.setting['recovery.remindedAt'];

  platform.every('backup reminder', 60, async () => {
    if ((await identities.list()).every(({ servers }) => servers.length > 0)) return;
    const savedAt = await saving.lastSavedAt();
    const quietSince = Math.max(savedAt ?? 0, await remindedAt.get());
    if (Date.now() - quietSince < OLD_FILE_AGE) return;
    await remindedAt.set(Date.now());
    // A new wallet has its first week in peace.
    if (quietSince === 0) return;
    const state = savedAt
      ? `You saved your last backup file ${formatRelative(savedAt)}.`
      : 'You have saved no backup file.';
    await platform.notify({
      title: 'Save a backup of your wallet',
      message: `${state} Without a backup server, newer data is only in this browser.`,
      route: '/settings',
    });
  });
}
