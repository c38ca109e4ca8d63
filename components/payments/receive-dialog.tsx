import { ArrowDownLeft } from 'lucide-react';
import { ButtonLink } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { sendPath } from './prefill.ts';
import { STORED_BALANCE } from './wording.ts';

export function ReceiveDialog({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Receive" onClose={onClose}>
      <p>
        Other people cannot pay into this wallet, and your identity’s DID is not an account. To be paid, give
        them the details of your bank or mobile money account.
      </p>
      <p className="text-muted">You can add money of your own to your balance at a provider.</p>
      <ButtonLink variant="primary" icon={ArrowDownLeft} href={sendPath({ payoutKind: STORED_BALANCE })}>
        Deposit to a balance
      </ButtonLink>
    </Dialog>
  );
}
