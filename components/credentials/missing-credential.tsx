import { BadgeCheck } from 'lucide-react';
import { useEffect, useEffectEvent } from 'react';
import { useWalletAction, useWalletQuery } from '../hooks/wallet.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Loaded, Notice } from '../ui/feedback.tsx';
import { AddCredential } from './add-credential.tsx';
import { ApplicationProgress, openForm } from './application-progress.tsx';
import { Lacking } from './lacking.tsx';

interface Offering {
  pfiDid: string;
  /** The offering's `requiredClaims`. */
  definition: unknown;
  /** By default the active identity. */
  did?: string;
}

function WaysToGetIt({ offering }: { offering: Offering }) {
  const canApply = useWalletQuery('credential.canApply', { pfiDid: offering.pfiDid });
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

/** Leads to the credential that an offering needs, in place. Calls `onDone` once the user holds it. */
export function MissingCredential({ onDone, ...offering }: Offering & { onDone(): void }) {
  const match = useWalletQuery('credential.match', { did: offering.did, definition: offering.definition });
  const application = useWalletQuery('credential.application', offering);
  // A cached answer may predate a revocation.
  const isDone = match.data?.satisfied && !match.isFetching;
  const finish = useEffectEvent(onDone);
  useEffect(() => {
    if (isDone) finish();
  }, [isDone]);

  return (
    <Loaded query={match}>
      {({ satisfied, missing }) =>
        satisfied ? (
          <Notice tone="success">You have the credential that this offer needs.</Notice>
        ) : (
          <section aria-label="Missing credential" className="flex min-w-0 flex-col gap-3">
            <Lacking missing={missing}>This offer needs a credential that you do not have yet:</Lacking>
            <Loaded query={application}>
              {(found) =>
                found ? <ApplicationProgress application={found} /> : <WaysToGetIt offering={offering} />
              }
            </Loaded>
          </section>
        )
      }
    </Loaded>
  );
}
