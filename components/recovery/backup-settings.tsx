import { useState } from 'react';
import { formatCount, formatDateTime } from '../../lib/base/format.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { SaveBackupDialog } from './save-backup-dialog.tsx';

export function BackupSettings() {
  const { data: status, error } = useWalletQuery('backup.status');
  const [isSaving, setSaving] = useState(false);
  const search = useWalletAction('backup.searchAgain');
  return (
    <Card title="Backup and recovery">
      {status?.isListBackedUp === false && (
        <Notice
          tone="warning"
          action={
            <ButtonLink small href="/servers">
              Add a server
            </ButtonLink>
          }
        >
          Your first identity has no backup server, so your recovery phrase cannot bring back its records, the
          names of your identities, or those that you imported.
        </Notice>
      )}
      <List label="Backup and recovery">
        <ListRow
          title="Backup file"
          subtitle={
            status?.lastSavedAt
              ? `Last saved ${formatDateTime(status.lastSavedAt)}.`
              : 'Restores your wallet with no network. None saved yet.'
          }
          trailing={
            <Button small onClick={() => setSaving(true)}>
              Save a backup
            </Button>
          }
        />
        <ListRow
          title="Identities from other devices"
          subtitle="Looks for identities of your phrase that are missing here, also those removed from this device only."
          trailing={
            <Button small busy={search.isPending} onClick={() => search.mutate(undefined)}>
              Look again
            </Button>
          }
        />
      </List>
      {search.isSuccess && (
        <Notice tone="success">
          {search.data > 0
            ? `Added ${formatCount(search.data, 'identity', 'identities')}.`
            : 'No other identity was found.'}
        </Notice>
      )}
      <ErrorNotice error={error ?? search.error ?? status?.listProblem} />
      {isSaving && <SaveBackupDialog onClose={() => setSaving(false)} />}
    </Card>
  );
}
