import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { TextField } from '../ui/fields.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWallet, useWalletAction } from '../ui/hooks/wallet.tsx';
import { createPasskey } from './passkey.ts';
import { useNewPassword, usePassword } from './password-fields.tsx';
import { PhraseWords } from './phrase-words.tsx';

export interface SecurityDialogProps {
  /** With a sentence where something was changed. */
  onClose(outcome?: string): void;
}

export function ChangePasswordDialog({ onClose }: SecurityDialogProps) {
  const current = usePassword('Current password');
  const next = useNewPassword();
  const change = useWalletAction('vault.changePassword', () => onClose('Your password is changed.'));
  const submit = () =>
    next.confirm() ? change.mutate({ current: current.value, next: next.value }) : change.reset();
  return (
    <FormDialog
      title="Change your password"
      submitLabel="Save"
      action={change}
      onSubmit={submit}
      onClose={onClose}
    >
      {current.field}
      {next.field}
    </FormDialog>
  );
}

export function PinDialog({ onClose }: SecurityDialogProps) {
  const password = usePassword();
  const [pin, setPin] = useState('');
  const set = useWalletAction('vault.setPin', () => onClose('Your wallet PIN is set.'));
  const [repeated, setRepeated] = useState('');
  const [wasSubmitted, setSubmitted] = useState(false);
  const differs = repeated.replace(/\s/g, '') !== pin.replace(/\s/g, '');
  function submit(): void {
    setSubmitted(true);
    if (differs) set.reset();
    else set.mutate({ pin, password: password.value });
  }
  return (
    <FormDialog title="Set a wallet PIN" submitLabel="Save" action={set} onSubmit={submit} onClose={onClose}>
      {password.field}
      <TextField
        type="password"
        inputMode="numeric"
        label="Wallet PIN"
        hint="Six digits. After five wrong tries or a browser restart, the wallet asks for your password first."
        value={pin}
        onChange={(event) => setPin(event.target.value)}
      />
      <TextField
        type="password"
        inputMode="numeric"
        label="Repeat the PIN"
        error={wasSubmitted && differs && 'The two PINs differ.'}
        value={repeated}
        onChange={(event) => setRepeated(event.target.value)}
      />
    </FormDialog>
  );
}

export function PasskeyDialog({ onClose }: SecurityDialogProps) {
  const wallet = useWallet();
  const { value: password, field } = usePassword();
  const add = useMutation({
    async mutationFn() {
      // First, so that a wrong password leaves no useless passkey on the authenticator.
      await wallet.call('vault.checkPassword', { password });
      await wallet.call('vault.setPasskey', { ...(await createPasskey()), password });
    },
    onSuccess: () => onClose('Your passkey now unlocks the wallet.'),
  });
  return (
    <FormDialog
      title="Add a passkey"
      submitLabel="Continue"
      action={add}
      onSubmit={add.mutate}
      onClose={onClose}
    >
      <p className="text-muted">Next, your browser asks for your fingerprint, face or security key.</p>
      {field}
    </FormDialog>
  );
}

export function PhraseDialog({ onClose }: SecurityDialogProps) {
  const { value: password, field } = usePassword();
  const reveal = useWalletAction('vault.revealPhrase');
  const title = 'Your recovery phrase';
  if (reveal.data) {
    return (
      <Dialog title={title} onClose={() => onClose()}>
        <PhraseWords phrase={reveal.data} />
        <Button onClick={() => onClose()}>Done</Button>
      </Dialog>
    );
  }
  const submit = () => reveal.mutate({ password });
  return (
    <FormDialog
      title={title}
      submitLabel="Show the words"
      action={reveal}
      onSubmit={submit}
      onClose={onClose}
    >
      <p className="text-muted">Make sure that nobody else can see your screen.</p>
      {field}
    </FormDialog>
  );
}
