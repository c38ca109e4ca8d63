import { KeyRound } from 'lucide-react';
import { formatRelative } from '../../lib/base/format.ts';
import type { Result } from '../../lib/wallet/client.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Badge, ErrorNotice } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { IdentityName } from './identity-choice.tsx';

export type RelayApp = Result<'connect.apps'>[number];

export const relayAppRoute = (delegate: string): string => `/apps/relay?${new URLSearchParams({ delegate })}`;

/** In quotation marks, since only the app vouches for it. */
export function ClaimedName({ name }: { name: string }) {
  return name ? (
    <>
      “<Untrusted text={name} />”
    </>
  ) : (
    'An app without a name'
  );
}

function State({ app }: { app: RelayApp }) {
  if (app.isRevoking) return <Badge tone="warning">Telling the servers</Badge>;
  return app.confirmBy ? <Badge tone="warning">Confirm it</Badge> : null;
}

export function RelayApps() {
  const { data: apps = [], error, refetch } = useWalletQuery('connect.apps');
  if (apps.length === 0) return <ErrorNotice error={error} onRetry={refetch} />;
  return (
    <Card
      title="Connected with a link"
      description="Each keeps a key of its own. The wallet cannot verify their names."
    >
      <List label="Apps with a key">
        {apps.map((app) => (
          <ListRow
            key={`${app.did} ${app.delegateDid}`}
            href={relayAppRoute(app.delegateDid)}
            leading={<Avatar name={app.displayName} icon={KeyRound} />}
            title={<ClaimedName name={app.displayName} />}
            subtitle={
              <>
                <IdentityName did={app.did} /> ·{' '}
                {app.isActive ? `Ends ${formatRelative(app.expiresAt)}` : 'Revoked'}
              </>
            }
            trailing={<State app={app} />}
          />
        ))}
      </List>
    </Card>
  );
}
