import { BadgeCheck } from 'lucide-react';
import { useEffect } from 'react';
import { ButtonLink } from '../ui/button.tsx';
import { EmptyState, ErrorNotice, Loaded } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { AddCredential } from './add-credential.tsx';
import { ApplicationProgress } from './application-progress.tsx';
import { CredentialCard } from './credential-card.tsx';

function CredentialsOf({ did }: { did: string }) {
  const cards = useWalletQuery('credential.list', { did });
  const applications = useWalletQuery('credential.applications', { did });
  const { mutate: checkAll, error } = useWalletAction('credential.check');
  useEffect(() => checkAll({ did }), [checkAll, did]);
  return (
    <>
      <ErrorNotice error={applications.error ?? error} />
      {applications.data?.map((application) => (
        <Card
          key={application.id}
          title="Identity check"
          actions={
            application.returnTo && (
              <ButtonLink small href={application.returnTo}>
                Back to the payment
              </ButtonLink>
            )
          }
        >
          <ApplicationProgress application={application} />
        </Card>
      ))}
      <Loaded query={cards}>
        {(all) =>
          all.length > 0 ? (
            all.map((card) => <CredentialCard key={card.id} card={card} />)
          ) : (
            <Card>
              <EmptyState icon={BadgeCheck} title="No credentials yet">
                Apps and payment providers will offer you credentials when you need them. If you were sent
                one, choose Add credential.
              </EmptyState>
            </Card>
          )
        }
      </Loaded>
    </>
  );
}

export function CredentialsScreen() {
  return (
    <Page
      title="Credentials"
      description="Signed statements about you, such as a passed identity check. You decide who sees them."
      actions={<AddCredential primary label="Add credential" />}
    >
      <Loaded query={useWalletQuery('identity.active')}>
        {(identity) => identity && <CredentialsOf key={identity.did} did={identity.did} />}
      </Loaded>
    </Page>
  );
}
