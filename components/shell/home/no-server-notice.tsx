import { ButtonLink } from '../../ui/button.tsx';
import { Notice } from '../../ui/feedback.tsx';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';

export function NoServerNotice() {
  if (useWalletQuery('sync.summary').data?.state !== 'noServer') return null;
  const add = (
    <ButtonLink small href="/servers">
      Add a backup server
    </ButtonLink>
  );
  return (
    <Notice tone="warning" action={add}>
      Your data is only in this browser. If it is lost, your recovery phrase brings back your identity, but
      not your records.
    </Notice>
  );
}
