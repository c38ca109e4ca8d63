import { useState } from 'react';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';

/** Gives up a setup that has not ended. */
export function StartOver() {
  const [isAsking, setAsking] = useState(false);
  const startOver = useWalletAction('setup.startOver');
  return (
    <>
      <Button variant="quiet" onClick={() => setAsking(true)}>
        Start over
      </Button>
      {isAsking && (
        <ConfirmDialog
          title="Start over?"
          confirmLabel="Discard this setup"
          action={startOver}
          onConfirm={() => startOver.mutate(undefined)}
          onClose={() => setAsking(false)}
        >
          This browser forgets the password and the recovery phrase of this unfinished setup.
        </ConfirmDialog>
      )}
    </>
  );
}
