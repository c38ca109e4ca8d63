import { useState } from 'react';
import { formatBytes } from '../../lib/base/format.ts';
import type { ServerOffer } from '../../lib/features/sync/servers/servers.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Notice, Progress } from '../ui/feedback.tsx';
import { Choice, Form } from '../ui/fields.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Facts } from '../ui/layout.tsx';
import { CodeBlock, Identifier, Untrusted } from '../ui/text.tsx';

export function OtherLineNotice({ name }: { name: string }) {
  return (
    <Notice tone="warning">
      This server runs other software (<Untrusted text={name} />) than the wallet is made for
      (@web5/dwn-server). It may refuse your records.
    </Notice>
  );
}

export function RegistrationProgress({ share }: { share: number }) {
  return (
    <Progress
      label="Registering: solving the server’s puzzle. This can take a minute."
      done={share}
      total={1}
    />
  );
}

interface OfferProps {
  did: string;
  offer: ServerOffer;
  /** As it was typed, with any invitation. */
  address: string;
  replaces?: string;
  submitLabel: string;
  onBack(): void;
  onClose(): void;
}

/** What a server says of itself, and the user's consent to it. */
export function ServerOfferForm({ did, offer, address, replaces, submitLabel, onBack, onClose }: OfferProps) {
  const { server, terms, otherLine, maxRecordSize, quota, access } = offer;
  const [isAccepted, setAccepted] = useState(false);
  const add = useWalletAction('sync.addServer', onClose);
  const cancel = useWalletAction('sync.cancelRegistration');
  const share = useWalletQuery('sync.registration', { did, server }, { enabled: add.isPending }).data;
  const mayAdd = !terms || isAccepted;
  return (
    <Form
      onSubmit={() => mayAdd && add.mutate({ did, server: address, replaces, acceptedTerms: terms?.hash })}
    >
      <Facts
        items={[
          ['Server', <Untrusted key="server" text={server} />],
          ['Largest record', maxRecordSize && formatBytes(maxRecordSize)],
          ['Room for each identity', quota && formatBytes(quota)],
          ['Open to', access && 'Invited identities'],
          ['Changes arrive', offer.isLive ? 'At once' : 'Within a minute'],
        ]}
      />
      <p className="text-muted">
        Its operator can read the records that apps have not encrypted. Its address becomes a public part of
        this identity{access === 'invited' && ', and your invitation does not'}.
        {offer.isRelay && ' The wallet also uses it to publish this identity and to look others up.'}
      </p>
      {access === 'notInvited' && (
        <Notice>
          This server is private. Go back and paste your invitation, or have its operator admit this identity:{' '}
          <Identifier value={did} label="DID" />
        </Notice>
      )}
      {otherLine && <OtherLineNotice name={otherLine} />}
      {terms && (
        <>
          <h3 className="font-medium">Its terms</h3>
          <div className="*:max-h-44">
            <CodeBlock value={terms.text} />
          </div>
          <Choice
            label="I accept these terms"
            hint="For each of your identities that uses this server."
            checked={isAccepted}
            onChange={({ target }) => setAccepted(target.checked)}
          />
        </>
      )}
      {add.isPending && offer.needsRegistration && <RegistrationProgress share={share ?? 0} />}
      <ErrorNotice error={add.error} />
      <ButtonRow>
        <Button type="submit" variant="primary" disabled={!mayAdd} busy={add.isPending}>
          {submitLabel}
        </Button>
        {access && !add.isPending && <Button onClick={onBack}>Back</Button>}
        <Button
          onClick={() => {
            if (add.isPending) cancel.mutate({ did, server });
            onClose();
          }}
        >
          Cancel
        </Button>
      </ButtonRow>
    </Form>
  );
}
