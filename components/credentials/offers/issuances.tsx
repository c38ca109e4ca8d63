import { useState } from 'react';
import type { IssuanceView } from '../../../lib/features/credentials/offers/types.ts';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ConfirmDialog } from '../../ui/dialog.tsx';
import { ErrorNotice, Notice, Spinner } from '../../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card } from '../../ui/layout.tsx';
import { Untrusted } from '../../ui/text.tsx';
import { useEagerPolling } from '../use-polling.ts';

function Issuance({ issuance: { id, stage, issuer, items, problem } }: { issuance: IssuanceView }) {
  const discard = useWalletAction('credential.discardOffer');
  const [isAsking, setAsking] = useState(false);
  const isWaiting = stage === 'waiting';
  useEagerPolling('credential.pollIssuance', id, isWaiting);
  return (
    <Card title={isWaiting ? 'On its way' : 'Not issued'} description={`From ${issuer}`}>
      {items.map(({ configurationId, display: { name = 'Credential' }, isKept, failure }) =>
        isKept ? null : failure ? (
          <ErrorNotice key={configurationId} error={`${name}: ${failure}`} />
        ) : (
          <Untrusted key={configurationId} text={name} className="font-medium text-sm" />
        ),
      )}
      {isWaiting && (
        <Spinner label="The wallet keeps asking the issuer whenever it is unlocked in this browser." />
      )}
      {problem && (
        <Notice tone="warning">
          <Untrusted text={problem} />
        </Notice>
      )}
      <ErrorNotice error={discard.error} />
      <ButtonRow>
        <Button
          small
          busy={discard.isPending}
          onClick={() => (isWaiting ? setAsking(true) : discard.mutate({ id }))}
        >
          {isWaiting ? 'Stop waiting' : 'Dismiss'}
        </Button>
      </ButtonRow>
      {isAsking && (
        <ConfirmDialog
          title="Stop waiting for this credential?"
          confirmLabel="Stop waiting"
          action={discard}
          onConfirm={() => discard.mutate({ id })}
          onClose={() => setAsking(false)}
        >
          To get it after all, you will need a new offer from the issuer.
        </ConfirmDialog>
      )}
    </Card>
  );
}

/** The accepted offers whose credentials have not come. */
export function Issuances({ did }: { did: string }) {
  const { data = [], error } = useWalletQuery('credential.issuances', { did });
  return (
    <>
      <ErrorNotice error={error} />
      {data.map((issuance) => (
        <Issuance key={issuance.id} issuance={issuance} />
      ))}
    </>
  );
}
