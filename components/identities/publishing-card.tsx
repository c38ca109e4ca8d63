import { Download, RefreshCw } from 'lucide-react';
import type { IdentityDetails, PublishState } from '../../lib/features/identities/details.ts';
import { Button, ButtonLink, ButtonRow } from '../ui/button.tsx';
import { Badge, Notice, type Tone } from '../ui/feedback.tsx';
import { saveFile } from '../ui/files.ts';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { Identifier, RelativeTime, Untrusted } from '../ui/text.tsx';
import { P256_WARNING } from './wording.ts';

const BADGES: Record<PublishState, [Tone, string]> = {
  notNeeded: ['neutral', 'Nothing to publish'],
  waiting: ['info', 'Publishing…'],
  published: ['success', 'Published'],
  failing: ['warning', 'Needs publishing'],
  deactivated: ['danger', 'Deactivated'],
};

function describe({ state, hostedAt, published }: IdentityDetails): string {
  if (state === 'notNeeded') return 'This identity is its own key, so anyone can check its signatures.';
  if (state === 'deactivated')
    return 'Someone with its key deactivated it. Nobody accepts its signatures now.';
  const place = hostedAt ? 'on your website' : 'in a public directory, which the wallet renews every hour';
  const until = published ? '' : ' Until they are there, backup servers and providers will refuse it.';
  return `Others look up its public keys and services ${place}.${until}`;
}

export function PublishingCard({ identity }: { identity: IdentityDetails }) {
  const { did, document, state, hostedAt, problem, notice, publishedAt } = identity;
  // A failure comes back as the identity's `problem`.
  const publish = useWalletAction('identity.publish');
  const [tone, label] = BADGES[state];
  return (
    <Card title="Publishing" description={describe(identity)} actions={<Badge tone={tone}>{label}</Badge>}>
      {hostedAt && (
        <ol className="flex list-decimal flex-col gap-1 pl-5 text-sm">
          <li>Download did.json.</li>
          <li>
            Put it at <Identifier value={hostedAt} label="address" />
          </li>
          <li>Check it. Do all three again after each change.</li>
        </ol>
      )}
      {problem && (
        <Notice
          tone="warning"
          action={
            !hostedAt && (
              <ButtonLink href="/settings" small>
                Relay settings
              </ButtonLink>
            )
          }
        >
          <Untrusted text={problem} /> The wallet keeps {hostedAt ? 'checking' : 'trying'}.
        </Notice>
      )}
      {notice && <Notice tone="warning">{notice}</Notice>}
      {!identity.isReadableByServers && (
        <Notice tone="warning">
          {hostedAt
            ? 'Backup servers read only keys written as JWKs, and this document has none.'
            : P256_WARNING}
        </Notice>
      )}
      {identity.isEditable && (
        <ButtonRow>
          {hostedAt && (
            <Button icon={Download} onClick={() => saveFile('did.json', [JSON.stringify(document, null, 2)])}>
              Download did.json
            </Button>
          )}
          <Button icon={RefreshCw} busy={publish.isPending} onClick={() => publish.mutate({ did })}>
            {hostedAt ? 'Check my website' : 'Publish now'}
          </Button>
          {publishedAt && (
            <span className="text-muted text-sm">
              Last {hostedAt ? 'seen' : 'published'} <RelativeTime moment={publishedAt} />
            </span>
          )}
        </ButtonRow>
      )}
    </Card>
  );
}
