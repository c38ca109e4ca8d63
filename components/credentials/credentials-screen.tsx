import { BadgeCheck, QrCode } from 'lucide-react';
import { useEffect } from 'react';
import { useSearchParams } from 'wouter';
import { IdentityName } from '../apps/identity-choice.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { EmptyState, ErrorNotice, Loaded, Notice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { AddCredential } from './add-credential.tsx';
import { ApplicationProgress } from './application-progress.tsx';
import { CredentialCard } from './credential-card.tsx';
import { Issuances } from './offers/issuances.tsx';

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
      <Issuances did={did} />
      <Loaded query={cards}>
        {(all) =>
          all.length > 0 ? (
            all.map((card) => <CredentialCard key={card.id} card={card} />)
          ) : (
            <Card>
              <EmptyState icon={BadgeCheck} title="No credentials yet">
                Issuers, apps and payment providers will offer you credentials, often by a link or a QR code.
                If you were sent a file, choose Add credential.
              </EmptyState>
            </Card>
          )
        }
      </Loaded>
    </>
  );
}

export function CredentialsScreen() {
  // After an offer or a request: the identity that it was for, and how it ended.
  const { of: holder, received, shared } = Object.fromEntries(useSearchParams()[0]);
  return (
    <Page
      title="Credentials"
      description="Signed statements about you, such as a passed identity check. You decide who sees them."
      actions={
        <>
          <ButtonLink icon={QrCode} href="/link">
            Open a link or QR code
          </ButtonLink>
          <AddCredential primary label="Add credential" />
        </>
      }
    >
      {received && <Notice tone="success">Received from {received}.</Notice>}
      {shared && <Notice tone="success">Shared with {shared}. You can go back to its page.</Notice>}
      <Loaded query={useWalletQuery('identity.active')}>
        {(active) => {
          const did = holder ?? active?.did;
          return (
            did && (
              <>
                {did !== active?.did && (
                  <Notice>
                    These are the credentials of <IdentityName did={did} />, which is not your active
                    identity.
                  </Notice>
                )}
                <CredentialsOf key={did} did={did} />
              </>
            )
          );
        }}
      </Loaded>
    </Page>
  );
}
