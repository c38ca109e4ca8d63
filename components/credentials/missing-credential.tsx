import { BadgeCheck } from 'lucide-react';
import { useEffect } from 'react';
import type { Input } from '../../lib/wallet/client.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Loaded } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { AddCredential } from './add-credential.tsx';
import { ApplicationProgress, openForm } from './application-progress.tsx';
import { Lacking } from './lacking.tsx';

type Offering = Input<'credential.apply'>;

function WaysToGetIt({ offering }: { offering: Offering }) {
  const canApply = useWalletQuery('credential.canApply', offering);
  const apply = useWalletAction('credential.apply', openForm);
  return (
    <Loaded query={canApply}>
      {(isOffered) => (
        <>
          <p className="text-muted text-sm">
            {isOffered
              ? 'The provider can check who you are and give you one. Its form opens in a new tab, and your payment waits here.'
              : 'The provider does not say where to get one. Ask it, or choose another offer.'}
          </p>
          <ErrorNotice error={apply.error} />
          <ButtonRow>
            {isOffered && (
              <Button
                variant="primary"
                icon={BadgeCheck}
                busy={apply.isPending}
                onClick={() => apply.mutate(offering)}
              >
                Verify my identity
              </Button>
            )}
            <AddCredential label="I already have one" />
          </ButtonRow>
        </>
      )}
    </Loaded>
  );
}

/** The user is back at the payment. A way back that stayed would invite them to make it again. */
export function useEndOfApplication(offering: Offering): void {
  const { data } = useWalletQuery('credential.application', offering);
  const { mutate: dismiss } = useWalletAction('credential.cancelApplication');
  const id = data?.stage === 'received' ? data.id : undefined;
  useEffect(() => {
    if (id) dismiss({ id });
  }, [dismiss, id]);
}

/** Leads to the credential that an offering needs, without leaving the payment. */
export function MissingCredential({ offering, missing }: { offering: Offering; missing: string[] }) {
  return (
    <>
      <Lacking missing={missing}>This offer needs a credential that you do not have yet:</Lacking>
      <Loaded query={useWalletQuery('credential.application', offering)}>
        {(found) =>
          found && found.stage !== 'received' ? (
            <ApplicationProgress application={found} />
          ) : (
            <WaysToGetIt offering={offering} />
          )
        }
      </Loaded>
    </>
  );
}
