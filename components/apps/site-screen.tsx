import { Ban, Unplug } from 'lucide-react';
import { useState } from 'react';
import { Redirect } from 'wouter';
import { formatDateTime } from '../../lib/base/format.ts';
import type { Result } from '../../lib/wallet/client.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Details, Facts, Page } from '../ui/layout.tsx';
import { Identifier, RelativeTime, Untrusted } from '../ui/text.tsx';
import { ActivityLog } from './activity-log.tsx';
import { AppData } from './app-data.tsx';
import { IdentityName } from './identity-choice.tsx';
import { Narrowing } from './narrowing.tsx';
import { RevokeDialog } from './revoke-dialog.tsx';

type Site = Result<'app.list'>[number];

export const siteRoute = (origin: string): string => `/apps/site?${new URLSearchParams({ origin })}`;

function endOf({ visit, expiresAt }: Site): string {
  if (visit) return 'When you close its tab';
  return expiresAt ? formatDateTime(expiresAt) : 'When you revoke it';
}

function ConnectionCard({ site, onRevoke }: { site: Site; onRevoke?(): void }) {
  const { origin, did } = site;
  const narrow = useWalletAction('app.narrow');
  return (
    <Card
      title={<IdentityName did={did} />}
      description="The app knows this identity, and keeps records of its own under it."
      actions={
        onRevoke && (
          <Button small onClick={onRevoke}>
            Revoke for this identity
          </Button>
        )
      }
    >
      <Facts
        items={[
          ['Connected', formatDateTime(site.connectedAt)],
          ['Ends', endOf(site)],
          ['Last used', site.lastUsedAt ? <RelativeTime key="used" moment={site.lastUsedAt} /> : 'Not yet'],
        ]}
      />
      <AppData did={did} origin={origin} />
      <Narrowing
        grants={site.grants}
        mayPublish={site.mayPublish}
        action={narrow}
        onNarrow={(kept) => narrow.mutate({ origin, did, ...kept })}
      />
      <Details>
        <Facts
          items={[
            ['DID', <Identifier key="did" value={did} label="DID" />],
            ['Way in', site.usesAgent ? '@web5/api, with the wallet as its agent' : 'window.web5'],
          ]}
        />
      </Details>
    </Card>
  );
}

function SitePage({ origin, sites }: { origin: string; sites: Site[] }) {
  const [asking, setAsking] = useState<{ block?: boolean; did?: string }>();
  const close = (): void => setAsking(undefined);

  const block = useWalletAction('app.setBlocked', close);
  const name = sites[0]?.displayName;
  return (
    <Page
      title={origin}
      description={name && <Untrusted text={`It calls itself “${name}”`} />}
      back={{ href: '/apps', label: 'Apps' }}
      actions={
        <>
          <Button icon={Ban} onClick={() => setAsking({ block: true })}>
            Block
          </Button>
          <Button variant="danger" icon={Unplug} onClick={() => setAsking({})}>
            Revoke
          </Button>
        </>
      }
    >
      {sites.map((site) => (
        <ConnectionCard
          key={site.did}
          site={site}
          onRevoke={sites.length > 1 ? () => setAsking({ did: site.did }) : undefined}
        />
      ))}
      <ActivityLog app={origin} />
      {asking?.block && (
        <ConfirmDialog
          title="Block this app?"
          confirmLabel="Block"
          action={block}
          onConfirm={() => block.mutate({ origin, isBlocked: true })}
          onClose={close}
        >
          {origin} loses its access at once, and cannot ask again until you unblock it. The records that it
          wrote stay in your wallet.
        </ConfirmDialog>
      )}
      {asking && !asking.block && (
        <RevokeDialog origin={origin} dids={sites.map(({ did }) => did)} only={asking.did} onClose={close} />
      )}
    </Page>
  );
}

export function SiteScreen({ origin }: { origin: string }) {
  const query = useWalletQuery('app.list');
  return (
    <Loaded query={query}>
      {(all) => {
        const sites = all.filter((site) => site.origin === origin);
        if (sites.length > 0) return <SitePage origin={origin} sites={sites} />;
        return query.isFetching ? null : <Redirect to="/apps" replace />;
      }}
    </Loaded>
  );
}
