import { Blocks, Globe, Link2 } from 'lucide-react';
import { useSearchParams } from 'wouter';
import { formatRelative } from '../../lib/base/format.ts';
import { Avatar } from '../ui/avatar.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { EmptyState, Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow, Page } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { BlockedSites } from './blocked-sites.tsx';
import { IdentityName } from './identity-choice.tsx';
import { RelayAppScreen } from './relay-app-screen.tsx';
import { RelayApps } from './relay-apps.tsx';
import { SiteScreen, siteRoute } from './site-screen.tsx';

function Sites() {
  return (
    <Card title="In this browser">
      <Loaded query={useWalletQuery('app.list')}>
        {(sites) =>
          sites.length === 0 ? (
            <EmptyState icon={Blocks} title="No site is connected">
              Open a Web5 app and press its Connect button. The wallet will ask you what it may do.
            </EmptyState>
          ) : (
            <List label="Connected sites">
              {sites.map(({ origin, did, displayName, lastUsedAt }) => (
                <ListRow
                  key={`${origin} ${did}`}
                  href={siteRoute(origin)}
                  leading={<Avatar name={origin} icon={Globe} />}
                  title={<span className="whitespace-normal">{origin}</span>}
                  subtitle={
                    <>
                      <IdentityName did={did} /> ·{' '}
                      {lastUsedAt ? `Used ${formatRelative(lastUsedAt)}` : 'Not used yet'}
                      {displayName && ' · '}
                      {displayName && <Untrusted text={`“${displayName}”`} />}
                    </>
                  }
                />
              ))}
            </List>
          )
        }
      </Loaded>
    </Card>
  );
}

export function AppsScreen() {
  const [search] = useSearchParams();
  const origin = search.get('origin');
  const delegateDid = search.get('delegate');
  if (origin) return <SiteScreen origin={origin} />;
  if (delegateDid) return <RelayAppScreen delegateDid={delegateDid} />;
  return (
    <Page
      title="Apps"
      description="The apps that you have let in, and what each may do."
      actions={
        <ButtonLink href="/connect" icon={Link2}>
          Connect with a link
        </ButtonLink>
      }
    >
      <Sites />
      <RelayApps />
      <BlockedSites />
    </Page>
  );
}
