import { identityRoute } from '../identities/routes.ts';
import { Button, ButtonLink, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';
import { describeStakes } from './wording.ts';

/** What became here of identities that another device removed from all. */
export function RemovalNotices() {
  const { data, error } = useWalletQuery('backup.removalNotices');
  const keep = useWalletAction('backup.keepIdentity');
  const dismiss = useWalletAction('backup.dismissRemovals');
  return (
    <>
      {data?.held.map(({ did, name, ...stakes }) => (
        <Notice key={did} tone="warning">
          <p className="mb-2">
            <Untrusted text={name} className="font-medium" /> was removed from all your devices. It stays here
            until you decide, because this device{' '}
            {describeStakes(stakes) ? `has ${describeStakes(stakes)}` : 'was still using it'}.
          </p>
          <ButtonRow>
            <ButtonLink small href={identityRoute(did)}>
              Export or remove it
            </ButtonLink>
            <Button small busy={keep.isPending} onClick={() => keep.mutate({ did })}>
              Keep it on all devices
            </Button>
          </ButtonRow>
        </Notice>
      ))}
      {data && data.erased.length > 0 && (
        <Notice
          action={
            <Button small onClick={() => dismiss.mutate(undefined)}>
              Dismiss
            </Button>
          }
        >
          Removed here, as you asked on another device: <Untrusted text={data.erased.join(', ')} />.
        </Notice>
      )}
      <ErrorNotice error={error ?? keep.error ?? dismiss.error} />
    </>
  );
}
