import type { ReactNode } from 'react';
import { Button } from '../ui/button.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { GateFrame } from './gate-frame.tsx';
import { PhraseForm } from './phrase-form.tsx';

export const FORGOTTEN_PASSWORD = {
  title: 'Set a new password',
  description: 'Your recovery phrase opens this wallet too. Everything in it stays as it is.',
};

export const DAMAGED_VAULT = {
  title: 'The stored vault is damaged',
  description:
    'Neither copy of the part that your password opens can be read. Nothing has been overwritten, and your recovery phrase opens everything again.',
};

interface ResetPasswordProps {
  title: string;
  description: string;
  onBack?(): void;
  children?: ReactNode;
}

export function ResetPassword({ onBack, children, ...wording }: ResetPasswordProps) {
  const reset = useWalletAction('vault.resetPassword');
  return (
    <GateFrame {...wording}>
      <PhraseForm submitLabel="Set password and unlock" action={reset} onSubmit={reset.mutate}>
        {onBack && <Button onClick={onBack}>Back</Button>}
        {children}
      </PhraseForm>
    </GateFrame>
  );
}
