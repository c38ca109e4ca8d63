import { clsx } from 'clsx';
import { CloudAlert, CloudCheck, CloudOff, CloudUpload, type LucideIcon } from 'lucide-react';
import { Link } from 'wouter';
import { formatCount } from '../../lib/base/format.ts';
import type { Result } from '../../lib/wallet/client.ts';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';

function describe(
  summary: Result<'sync.summary'>,
  fileSavedAt?: number,
): { text: string; icon: LucideIcon; warns?: boolean } {
  const { state, waiting, conflicts, identitiesWithoutServer: unprotected } = summary;
  const left = waiting > 0 ? `: ${formatCount(waiting, 'change')} waiting` : '';
  if (state === 'noServer' && fileSavedAt) {
    const date = new Date(fileSavedAt).toLocaleDateString(undefined, { dateStyle: 'medium' });
    return { text: `No backup server. Backup file saved ${date}`, icon: CloudOff, warns: true };
  }
  if (state === 'noServer') return { text: 'Nothing is backed up', icon: CloudOff, warns: true };
  if (state === 'attention') return { text: 'Your backup needs attention', icon: CloudAlert, warns: true };
  if (state === 'offline')
    return { text: `Not connected to a backup server${left}`, icon: CloudOff, warns: true };
  if (state === 'syncing') return { text: `Syncing${left}`, icon: CloudUpload };
  if (state === 'unchecked') return { text: 'Checking your backup', icon: CloudUpload };
  if (state === 'partlyBackedUp') {
    const text = `${formatCount(unprotected, 'identity has', 'identities have')} no backup server`;
    return { text, icon: CloudOff, warns: true };
  }
  const review = conflicts > 0 ? `, with ${formatCount(conflicts, 'conflict')} to review` : '';
  return { text: `Everything is backed up${review}`, icon: CloudCheck };
}

/** One line on the state of the backup, which leads to the servers. */
export function BackupStatus() {
  const { data } = useWalletQuery('sync.summary');
  const file = useWalletQuery('backup.status');
  if (!data || (data.state === 'noServer' && file.isPending)) return null;
  const { text, icon: Icon, warns } = describe(data, file.data?.lastSavedAt);
  return (
    <Link
      href="/servers"
      className={clsx(
        'inline-flex items-center gap-2 rounded text-sm hover:underline',
        warns ? 'text-warning' : 'text-muted',
      )}
    >
      <Icon aria-hidden className="size-4 shrink-0" />
      {text}
    </Link>
  );
}
