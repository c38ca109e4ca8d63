import { Download, Pencil, ScanSearch, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { formatDate } from '../../lib/base/format.ts';
import type { IdentityDetails } from '../../lib/features/identities/details.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Button, ButtonLink, ButtonRow } from '../ui/button.tsx';
import { Badge, ErrorNotice, Loaded, Notice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Details, Facts, Page } from '../ui/layout.tsx';
import { CodeBlock, Identifier, Untrusted } from '../ui/text.tsx';
import { ExportDialog } from './export-dialog.tsx';
import { KeysCard } from './keys-card.tsx';
import { ProfileDialog } from './profile-dialog.tsx';
import { PublishingCard } from './publishing-card.tsx';
import { RemoveDialog } from './remove-dialog.tsx';
import { BACK_TO_IDENTITIES, inspectorRoute } from './routes.ts';
import { ServicesCard } from './services-card.tsx';
import { methodOf } from './wording.ts';

function ProfileCard({ identity }: { identity: IdentityDetails }) {
  const { did, name, picture, createdAt, derivationIndex, document } = identity;
  const [isEditing, setEditing] = useState(false);
  const isActive = useWalletQuery('identity.active').data?.did === did;
  const select = useWalletAction('identity.select');
  return (
    <Card>
      <div className="flex flex-wrap items-center gap-4">
        <Avatar large name={name} picture={picture} />
        <p className="min-w-0 flex-1 basis-40 text-muted text-sm">
          {methodOf(did)}, {derivationIndex === undefined ? 'imported' : 'made'} on {formatDate(createdAt)}
        </p>
        <ButtonRow>
          {isActive ? (
            <Badge tone="info">In use</Badge>
          ) : (
            <Button variant="primary" busy={select.isPending} onClick={() => select.mutate({ did })}>
              Use this identity
            </Button>
          )}
          <Button icon={Pencil} onClick={() => setEditing(true)}>
            Name and picture
          </Button>
        </ButtonRow>
      </div>
      <ErrorNotice error={select.error} />
      <Details>
        <Facts
          items={[
            ['DID', <Identifier key="did" value={did} label="DID" />],
            ['Index under your phrase', derivationIndex],
            ['Size', identity.packet && `${identity.packet.size} of ${identity.packet.limit} bytes`],
            ['Sequence number', identity.packet?.sequence],
          ]}
        />
        <CodeBlock value={document} />
        <ButtonLink href={inspectorRoute(did)} small icon={ScanSearch} className="self-start">
          Open in the inspector
        </ButtonLink>
      </Details>
      {isEditing && <ProfileDialog identity={identity} onClose={() => setEditing(false)} />}
    </Card>
  );
}

function LeaveCard({ identity }: { identity: IdentityDetails }) {
  const [dialog, setDialog] = useState<'export' | 'remove'>();
  const isFirst = identity.derivationIndex === 0;
  const close = (): void => setDialog(undefined);
  return (
    <Card
      title="Export or remove"
      description={
        isFirst
          ? 'Your first identity cannot be removed, because recovery finds the others through it.'
          : 'Take this identity to another wallet, or out of this one.'
      }
    >
      <ButtonRow>
        <Button icon={Download} onClick={() => setDialog('export')}>
          Export with keys
        </Button>
        {!isFirst && (
          <Button variant="danger" icon={Trash2} onClick={() => setDialog('remove')}>
            Remove identity
          </Button>
        )}
      </ButtonRow>
      {dialog === 'export' && <ExportDialog identity={identity} onClose={close} />}
      {dialog === 'remove' && <RemoveDialog identity={identity} onClose={close} />}
    </Card>
  );
}

export function IdentityPage({ did }: { did: string }) {
  const details = useWalletQuery('identity.details', { did });
  const title = details.data ? <Untrusted text={details.data.name} /> : 'Identity';
  return (
    <Page title={title} back={BACK_TO_IDENTITIES}>
      <Loaded query={details}>
        {(identity) =>
          identity === null ? (
            <Notice tone="warning">This identity is not in the wallet. It may have been removed.</Notice>
          ) : (
            <>
              <ProfileCard identity={identity} />
              <PublishingCard identity={identity} />
              <ServicesCard identity={identity} />
              <KeysCard identity={identity} />
              <LeaveCard identity={identity} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
