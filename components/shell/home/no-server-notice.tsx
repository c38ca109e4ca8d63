import { useState } from 'react';
import { formatRelative } from '../../../lib/base/format.ts';
import { OLD_FILE_AGE } from '../../../lib/base/retention.ts';
import { SaveBackupDialog } from '../../recovery/save-backup-dialog.tsx';
import { describeRecoverability } from '../../recovery/wording.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { Notice } from '../../ui/feedback.tsx';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';

function describeFile(savedAt: number | undefined): string {
  if (!savedAt) return 'Your data is only in this browser.';
  const advice = Date.now() - savedAt > OLD_FILE_AGE ? ' It is time for a new one.' : '';
  return `You saved your backup file ${formatRelative(savedAt)}.${advice} What is newer is only in this browser.`;
}

export function NoServerNotice() {
  const { data: identity } = useWalletQuery('identity.active');
  const enabled = identity?.servers.length === 0;
  const { data } = useWalletQuery('backup.recoverability', { did: identity?.did ?? '' }, { enabled });
  const [isSaving, setSaving] = useState(false);
  if (!enabled || !data) return null;
  const actions = (
    <div className="flex flex-wrap gap-2">
      <ButtonLink small href="/servers">
        Add a backup server
      </ButtonLink>
      <Button small onClick={() => setSaving(true)}>
        Save a file
      </Button>
    </div>
  );
  return (
    <>
      <Notice tone="warning" action={actions}>
        {describeFile(data.inFileOf)} Your recovery phrase cannot bring back these records.{' '}
        {describeRecoverability(data)}
      </Notice>
      {isSaving && <SaveBackupDialog onClose={() => setSaving(false)} />}
    </>
  );
}
