import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { Progress } from '../ui/feedback.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { usePassword } from '../vault/password-fields.tsx';
import { downloadBackup } from './backup-transfer.ts';

const STEPS = {
  reading: 'Reading your data…',
  encrypting: 'Encrypting your data…',
  verifying: 'Checking that the file opens…',
};

function SaveProgress() {
  const { data } = useWalletQuery('backupProgress.saving');
  return <Progress label={STEPS[data?.step ?? 'reading']} done={data?.done} total={data?.total} />;
}

export function SaveBackupDialog({ onClose }: { onClose(): void }) {
  const wallet = useWallet();
  const password = usePassword();
  const [wanted] = useState(() => new AbortController());
  const save = useMutation({
    mutationFn: () => downloadBackup(wallet, password.value, wanted.signal),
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
      {save.isPending && <SaveProgress />}
    </FormDialog>
  );
}
