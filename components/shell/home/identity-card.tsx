import { ArrowUpRight, QrCode } from 'lucide-react';
import { useState } from 'react';
import { IdentitySwitcher } from '../../identities/identity-switcher.tsx';
import { ReceiveDialog } from '../../payments/receive-dialog.tsx';
import { BackupStatus } from '../../sync/backup-status.tsx';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { ErrorNotice } from '../../ui/feedback.tsx';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card, Details } from '../../ui/layout.tsx';
import { Identifier } from '../../ui/text.tsx';

export function IdentityCard() {
  const { data: identity, error, refetch } = useWalletQuery('identity.active');
  const [isReceiving, setReceiving] = useState(false);
  return (
    <Card>
      <div className="flex flex-col gap-4 sm:flex-row sm:items-center sm:justify-between">
        <IdentitySwitcher />
        <div className="grid shrink-0 grid-cols-2 gap-2">
          <ButtonLink variant="primary" icon={ArrowUpRight} href="/send">
            Send
          </ButtonLink>
          <Button icon={QrCode} onClick={() => setReceiving(true)}>
            Receive
          </Button>
        </div>
      </div>
      <ErrorNotice error={error} onRetry={refetch} />
      <div className="flex flex-wrap items-start justify-between gap-x-4 gap-y-2">
        <BackupStatus />
        {identity && (
          <Details>
            <Identifier value={identity.did} label="your DID" />
          </Details>
        )}
      </div>
      {isReceiving && <ReceiveDialog onClose={() => setReceiving(false)} />}
    </Card>
  );
}
