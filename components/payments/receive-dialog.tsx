import { ArrowDownLeft } from 'lucide-react';
import { ButtonLink } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { QrCode } from '../ui/qr-code.tsx';
import { Identifier } from '../ui/text.tsx';
import { sendPath } from './prefill.ts';
import { STORED_BALANCE } from './wording.ts';

export function ReceiveDialog({ onClose }: { onClose(): void }) {
  return (
    <Dialog title="Receive" onClose={onClose}>
      <Loaded query={useWalletQuery('identity.active')}>
        {(identity) =>
          identity && (
            <div className="flex flex-col items-center gap-3 text-center">
              <QrCode value={identity.did} label="QR code of your identity" />
              <Identifier value={identity.did} label="this identity’s DID" />
              <p className="text-muted">
                Providers know you by this identity. Share it with someone who pays into your balance there.
              </p>
            </div>
          )
        }
      </Loaded>
      <ButtonLink variant="primary" icon={ArrowDownLeft} href={sendPath({ payoutKind: STORED_BALANCE })}>
        Deposit to a balance
      </ButtonLink>
    </Dialog>
  );
}
