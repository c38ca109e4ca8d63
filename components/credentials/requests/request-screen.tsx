import { useRef } from 'react';
import { useLocation, useSearchParams } from 'wouter';
import type { LinkRequest } from '../../../lib/features/credentials/requests/link-requests.ts';
import { OpenedLink, Party } from '../../links/opened-link.tsx';
import { AnswerButtons } from '../../prompts/answer-buttons.tsx';
import { useWallet, useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Card, Page } from '../../ui/layout.tsx';
import { RequestDetails } from './request-details.tsx';
import { useChoice } from './use-choice.ts';

function Review({ id, request }: { id: string; request: LinkRequest }) {
  const wallet = useWallet();
  const [, navigate] = useLocation();
  const content = useRef<HTMLDivElement>(null);
  const choosing = useChoice(request.query);
  const { choice } = choosing;

  async function share(): Promise<void> {
    if (!choice) return;
    const { next } = await wallet.call('credential.share', { id, choice });
    if (next) location.replace(next);
    else
      navigate(`/credentials?${new URLSearchParams({ of: choice.did, shared: request.recipient })}`, {
        replace: true,
      });
  }

  async function decline(): Promise<void> {
    await wallet.call('credential.decline', { id });
    navigate('/credentials', { replace: true });
  }

  return (
    <Card>
      <div ref={content} className="flex flex-col gap-4 text-sm">
        <Party label="Your answer goes to" origin={request.recipient} clickedOn={request.clickedOn} />
        <RequestDetails request={request} choosing={choosing} />
      </div>
      <AnswerButtons
        content={content}
        approveLabel="Share"
        canApprove={Boolean(choice)}
        onApprove={share}
        onReject={decline}
      />
    </Card>
  );
}

export function RequestScreen() {
  const id = useSearchParams()[0].get('request') ?? '';
  return (
    <Page title="Share credentials?" back={{ href: '/credentials', label: 'Credentials' }}>
      <OpenedLink query={useWalletQuery('link.request', { id })}>
        {(request) => <Review key={id} id={id} request={request} />}
      </OpenedLink>
    </Page>
  );
}
