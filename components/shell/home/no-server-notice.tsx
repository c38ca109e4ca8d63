import { describeRecoverability } from '../../recovery/wording.ts';
import { ButtonLink } from '../../ui/button.tsx';
import { Notice } from '../../ui/feedback.tsx';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';

export function NoServerNotice() {
  const { data: identity } = useWalletQuery('identity.active');
  const enabled = identity?.servers.length === 0;
  const { data } = useWalletQuery('backup.recoverability', { did: identity?.did ?? '' }, { enabled });
  if (!enabled || !data) return null;
  const add = (
    <ButtonLink small href="/servers">
      Add a backup server
    </ButtonLink>
  );
  return (
    <Notice tone="warning" action={add}>
      {data.inFileOf
        ? 'What is newer than your backup file is only in this browser.'
        : 'Your data is only in this browser.'}{' '}
      Your recovery phrase cannot bring back these records. {describeRecoverability(data)}
    </Notice>
  );
}
