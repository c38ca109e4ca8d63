import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { formatCount, formatDateTime } from '../../lib/base/format.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ErrorNotice, Notice, Progress } from '../ui/feedback.tsx';
import { saveFile } from '../ui/files.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWallet, useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { usePassword } from '../vault/password-fields.tsx';
import { fetchBackup, type Transferred } from './backup-transfer.ts';

function SaveDialog({ onClose }: { onClose(): void }) {
  const wallet = useWallet();
  const password = usePassword();
  const [progress, setProgress] = useState<Transferred>();
  const [wanted] = useState(() => new AbortController());
  const save = useMutation({
    async mutationFn() {
      setProgress(undefined);
      const parts = await fetchBackup(wallet, password.value, setProgress, wanted.signal);
      saveFile(`bearer-wallet-${new Date().toISOString().slice(0, 10)}.backup`, parts);
    },
    onSuccess: onClose,
  });
  function cancel(): void {
    wanted.abort();
    onClose();
  }
  return (
    <FormDialog
      title="Save a backup file"
      submitLabel="Save the file"
      action={save}
      onSubmit={save.mutate}
      onClose={cancel}
    >
      <p className="text-muted">
        The file holds your keys and all your records. Today's password opens it, and so does your recovery
        phrase. Whoever gets the file can guess at the password for as long as they like, so keep it somewhere
        safe.
      </p>
      {password.field}
      {save.isPending && <Progress label="Encrypting your data…" {...progress} />}
    </FormDialog>
  );
}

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
      {isSaving && <SaveDialog onClose={() => setSaving(false)} />}
    </Card>
  );
}
