import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { WalletError } from '../../lib/base/errors.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Notice, Progress } from '../ui/feedback.tsx';
import { Choice, FileField, Form } from '../ui/fields.tsx';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { GateFrame } from '../vault/gate-frame.tsx';
import { usePassword } from '../vault/password-fields.tsx';
import { PhraseForm } from '../vault/phrase-form.tsx';
import { sendBackup, startOf, type Transferred } from './backup-transfer.ts';

function RestoreProgress({ read }: { read?: Transferred }) {
  const { data: stored } = useWalletQuery('backupProgress.restoring');
  if (read && read.done === read.total) return <Progress label="Storing your data…" {...stored} />;
  return <Progress label="Decrypting the file…" {...read} />;
}

function passwordAfterwards(usesPhrase: boolean, hasVault?: boolean): string {
  if (usesPhrase) return 'Afterwards, only the new password that you choose below unlocks the wallet.';
  return hasVault
    ? "The file's password only opens the file. The wallet keeps the password that it has in this browser."
    : "Afterwards, the file's password unlocks the wallet.";
}

export function RestoreFromFile({ hasVault, onBack }: { hasVault?: boolean; onBack(): void }) {
  const wallet = useWallet();
  const password = usePassword('Password of the backup');
  const [usesPhrase, setUsesPhrase] = useState(false);
  const [read, setRead] = useState<Transferred>();
  const choose = useMutation({
    async mutationFn(file: File) {
      await wallet.call('backup.checkFile', { start: await startOf(file) });
      return file;
    },
  });
  const restore = useMutation({
    async mutationFn(secret: { password: string; phrase?: string }) {
      setRead(undefined);
      if (!choose.data) throw new WalletError('invalidRequest', 'Choose your backup file first.');
      await sendBackup(wallet, choose.data, secret, setRead);
    },
  });
  const isWorking = restore.isPending || restore.isSuccess;
  const back = (
    <Button disabled={isWorking} onClick={onBack}>
      Back
    </Button>
  );

  return (
    <GateFrame
      title="Restore from a backup file"
      description="The file holds your identities and all their data, so this needs no network. Your apps will ask to connect again."
    >
      <FileField
        takes="backup"
        label="Backup file"
        error={choose.error?.message}
        onFile={(file) => {
          restore.reset();
          choose.mutate(file);
        }}
      />
      <Choice
        label="I forgot its password, but I have my recovery phrase"
        checked={usesPhrase}
        onChange={(event) => setUsesPhrase(event.target.checked)}
      />
      <Notice>{passwordAfterwards(usesPhrase, hasVault)}</Notice>
      {usesPhrase ? (
        <PhraseForm submitLabel="Restore" action={restore} onSubmit={restore.mutate}>
          {back}
        </PhraseForm>
      ) : (
        <Form onSubmit={() => restore.mutate({ password: password.value })}>
          {password.field}
          <ErrorNotice error={restore.error} />
          <ButtonRow>
            <Button type="submit" variant="primary" busy={isWorking}>
              Restore
            </Button>
            {back}
          </ButtonRow>
        </Form>
      )}
      {isWorking && <RestoreProgress read={read} />}
    </GateFrame>
  );
}
