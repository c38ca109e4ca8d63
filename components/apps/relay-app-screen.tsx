import { Ban, Unplug } from 'lucide-react';
import { useState } from 'react';
import { Redirect } from 'wouter';
import { formatDateTime } from '../../lib/base/format.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { ErrorNotice, Loaded, Notice } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Details, Facts, Page } from '../ui/layout.tsx';
import { Identifier, RelativeTime, Untrusted } from '../ui/text.tsx';
import { ActivityLog } from './activity-log.tsx';
import { IdentityName } from './identity-choice.tsx';
import { Narrowing } from './narrowing.tsx';
import { ClaimedName, type RelayApp } from './relay-apps.tsx';

function Notices({ app }: { app: RelayApp }) {
  const confirm = useWalletAction('connect.confirm');
  const itWorks = (
    <Button small busy={confirm.isPending} onClick={() => confirm.mutate(app)}>
      The app is connected
    </Button>
  );
  const servers = (
    <ButtonLink small href="/servers">
      See the servers
    </ButtonLink>
  );
  return (
    <>
      {app.confirmBy && (
        <Notice tone="warning" action={itWorks}>
          Unless you confirm by {formatDateTime(app.confirmBy)}, the wallet revokes this app.
        </Notice>
      )}
      {app.isRevoking && (
        <Notice tone="warning" action={servers}>
          A backup server has not yet been told what you took away, and still lets the app in. The wallet
          keeps trying.
        </Notice>
      )}
      <ErrorNotice error={confirm.error} />
    </>
  );
}

function Holdings({ app }: { app: RelayApp }) {
  const narrow = useWalletAction('connect.narrow');
  return (
    <Card
      title={<IdentityName did={app.did} />}
      description="The app keeps a key, and works with your backup servers directly."
    >
      <Facts
        items={[
          ['Link clicked on', app.origin && <Untrusted key="origin" text={app.origin} />],
          ['Connected', formatDateTime(app.connectedAt)],
          ['Ends', formatDateTime(app.expiresAt)],
          ['Last change', app.lastUsedAt ? <RelativeTime key="used" moment={app.lastUsedAt} /> : 'None yet'],
          ['May publish records', app.mayPublish ? 'Yes' : 'No'],
          ['May change their rules', app.mayConfigure ? 'Yes' : 'No'],
        ]}
      />
      <Narrowing
        grants={app.grants}
        action={narrow}
        onNarrow={({ grants }) => narrow.mutate({ ...app, grants })}
      />
      <Details>
        <Facts
          items={[
            ['DID', <Identifier key="did" value={app.did} label="DID" />],
            ['Delegate', <Identifier key="delegate" value={app.delegateDid} label="delegate’s DID" />],
            ['Way in', 'Web5 Connect'],
          ]}
        />
      </Details>
    </Card>
  );
}

function RelayAppPage({ app }: { app: RelayApp }) {
  const [asking, setAsking] = useState<'Revoke' | 'Block'>();
  const close = (): void => setAsking(undefined);
  const revoke = useWalletAction('connect.revoke', close);
  const block = useWalletAction('app.setBlocked', close);
  const origin = asking === 'Block' ? app.origin : undefined;
  return (
    <Page
      title={<ClaimedName name={app.displayName} />}
      description="The wallet cannot verify this name."
      back={{ href: '/apps', label: 'Apps' }}
      actions={
        app.isActive && (
          <>
            {app.origin && (
              <Button icon={Ban} onClick={() => setAsking('Block')}>
                Block
              </Button>
            )}
            <Button variant="danger" icon={Unplug} onClick={() => setAsking('Revoke')}>
              Revoke
            </Button>
          </>
        )
      }
    >
      <Notices app={app} />
      {app.isActive && <Holdings app={app} />}
      <ActivityLog
        app={app.delegateDid}
        description="The wallet sees what the app changes, but not what it reads."
      />
      {asking && (
        <ConfirmDialog
          title={`${asking} this app?`}
          confirmLabel={asking}
          action={origin ? block : revoke}
          onConfirm={() => (origin ? block.mutate({ origin, isBlocked: true }) : revoke.mutate(app))}
          onClose={close}
        >
          The wallet tells your backup servers to refuse its key. The app keeps the copies that it has made.
          {origin && <Untrusted text={` ${origin} cannot ask again until you unblock it.`} />}
        </ConfirmDialog>
      )}
    </Page>
  );
}

export function RelayAppScreen({ delegateDid }: { delegateDid: string }) {
  const query = useWalletQuery('connect.apps');
  return (
    <Loaded query={query}>
      {(apps) => {
        const app = apps.find((other) => other.delegateDid === delegateDid);
        if (app) return <RelayAppPage app={app} />;
        return query.isFetching ? null : <Redirect to="/apps" replace />;
      }}
    </Loaded>
  );
}
