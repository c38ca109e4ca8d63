import { useRef, useState } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import { abbreviate } from '../../../lib/base/text.ts';
import type { IssuanceView } from '../../../lib/features/credentials/offers/types.ts';
import { OpenedLink, Party } from '../../links/opened-link.tsx';
import { AnswerButtons } from '../../prompts/answer-buttons.tsx';
import { Notice } from '../../ui/feedback.tsx';
import { TextField } from '../../ui/fields.tsx';
import { useWallet, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card, Page } from '../../ui/layout.tsx';
import { Untrusted } from '../../ui/text.tsx';
import { IdentitySelect, useChosenIdentity } from '../identity-select.tsx';
import { IssuerBanner } from '../issuer-banner.tsx';
import { acceptBySigningIn } from './sign-in.ts';

function OfferedItem({ item: { display, failure, revealsDid } }: { item: IssuanceView['items'][number] }) {
  return (
    <li className="flex flex-col gap-2">
      <Untrusted text={display.name ?? 'Credential'} className="font-medium text-base" />
      <IssuerBanner display={display} />
      {failure ? (
        <Notice tone="warning">
          The wallet cannot take this one. <Untrusted text={failure} />
        </Notice>
      ) : (
        <p className="text-muted">
          {revealsDid
            ? 'It names your identity’s DID, so the issuer and everyone you show it to learn that DID.'
            : 'The issuer does not learn your DID.'}
        </p>
      )}
    </li>
  );
}

function Review({ offer }: { offer: IssuanceView }) {
  const { id, issuer, clickedOn, items, needsSignIn, transactionCode } = offer;
  const wallet = useWallet();
  const [, navigate] = useLocation();
  const content = useRef<HTMLDivElement>(null);
  const [did, setDid] = useChosenIdentity();
  const [code, setCode] = useState('');
  const canTake = items.some(({ failure }) => !failure);

  async function accept(holder: string): Promise<void> {
    const { stage } = await (needsSignIn
      ? acceptBySigningIn(wallet, id, holder)
      : wallet.call('credential.acceptOffer', { id, did: holder, code }));
    const outcome = new URLSearchParams({ of: holder, ...(stage === 'done' && { received: issuer }) });
    navigate(`/credentials?${outcome}`, { replace: true });
  }

  async function reject(): Promise<void> {
    await wallet.call('credential.discardOffer', { id });
    navigate('/credentials', { replace: true });
  }

  return (
    <Card>
      <div ref={content} className="flex flex-col gap-4 text-sm">
        <Party label="Offered by" origin={issuer} clickedOn={clickedOn} />
        <ul aria-label="Offered credentials" data-dead-end={!canTake} className="flex flex-col gap-4">
          {items.map((item) => (
            <OfferedItem key={item.configurationId} item={item} />
          ))}
        </ul>
        <p className="text-muted">
          The names and the logo are the issuer’s own. The wallet checks the signature before it keeps
          anything.
        </p>
        <IdentitySelect did={did} onChange={setDid} />
      </div>
      {transactionCode && (
        <TextField
          data-transaction-code
          label="Code from the issuer"
          hint={
            <Untrusted
              text={abbreviate(
                transactionCode.description ?? 'It came another way than the link, such as by mail or SMS.',
                300,
              )}
            />
          }
          inputMode={transactionCode.input_mode}
          value={code}
          onChange={({ target }) => setCode(target.value)}
        />
      )}
      <AnswerButtons
        content={content}
        approveLabel={needsSignIn ? 'Sign in and accept' : 'Accept'}
        canApprove={canTake && Boolean(did)}
        onApprove={async () => did && accept(did)}
        onReject={reject}
      />
    </Card>
  );
}

export function OfferScreen() {
  const id = useSearchParams()[0].get('request') ?? '';
  return (
    <Page title="Accept a credential?" back={{ href: '/credentials', label: 'Credentials' }}>
      <OpenedLink query={useWalletQuery('link.offer', { id })}>
        {(offer) => <Review key={id} offer={offer} />}
      </OpenedLink>
    </Page>
  );
}
