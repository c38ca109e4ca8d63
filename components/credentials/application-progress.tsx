import { ExternalLink } from 'lucide-react';

import type { ApplicationView } from '../../lib/features/credentials/types.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Loaded, Notice, Spinner } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';
import { Lacking } from './lacking.tsx';
import { SharedCredentials } from './shared-credentials.tsx';
import { useEagerPolling } from './use-polling.ts';

const ENDINGS: Partial<Record<ApplicationView['stage'], string>> = {
  received: 'Dismiss',
  failed: 'Start over',
};

export function openForm({ formUrl }: ApplicationView): void {
  if (formUrl) window.open(formUrl, '_blank', 'noopener,noreferrer');
}

function SharingStep({ application: { id, did, asked, issuerHost } }: { application: ApplicationView }) {
  const match = useWalletQuery('credential.match', { did, definition: asked });
  const share = useWalletAction('credential.shareWithIssuer', openForm);
  return (
    <Loaded query={match}>
      {({ satisfied, selected, missing }) =>
        satisfied ? (
          <>
            <p>The issuer first wants to see what you already hold.</p>
            <SharedCredentials credentials={selected} recipient={`The issuer at ${issuerHost}`} />
            <ErrorNotice error={share.error} />
            <Button
              variant="primary"
              busy={share.isPending}
              onClick={() => share.mutate({ id, credentialIds: selected.map((credential) => credential.id) })}
            >
              Share and continue
            </Button>
          </>
        ) : (
          <Lacking missing={missing}>The issuer first wants a credential that you do not have:</Lacking>
        )
      }
    </Loaded>
  );
}

/** Where an application for a credential stands, and what the user can do next. */
export function ApplicationProgress({ application }: { application: ApplicationView }) {
  const { id, stage, issuerHost, problem } = application;
  const cancel = useWalletAction('credential.cancelApplication');
  const isWaiting = stage === 'form' || stage === 'review';
  useEagerPolling('credential.pollApplication', id, isWaiting);
  return (
    <div className="flex min-w-0 flex-col gap-3 text-sm">
      {stage === 'sharing' && <SharingStep application={application} />}
      {stage === 'received' && <Notice tone="success">Your credential has arrived.</Notice>}
      {stage === 'failed' && <ErrorNotice error={problem} />}
      {isWaiting && (
        <>
          <p>
            Fill in the form at <Untrusted text={issuerHost} className="font-medium" />, if you have not yet.
            The credential then arrives by itself, even if you close this page.
          </p>
          <Spinner
            label={stage === 'form' ? 'Waiting for the form…' : 'The issuer is checking your details…'}
          />
          {problem && (
            <Notice tone="warning">
              <Untrusted text={problem} /> The wallet keeps trying.
            </Notice>
          )}
        </>
      )}
      <ErrorNotice error={cancel.error} />
      <ButtonRow>
        {isWaiting && (
          <Button icon={ExternalLink} onClick={() => openForm(application)}>
            Open the form
          </Button>
        )}
        <Button
          variant={isWaiting ? 'quiet' : 'secondary'}
          busy={cancel.isPending}
          onClick={() => cancel.mutate({ id })}
        >
          {ENDINGS[stage] ?? 'Cancel the check'}
        </Button>
      </ButtonRow>
    </div>
  );
}
