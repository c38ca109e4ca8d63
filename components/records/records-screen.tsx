import { Users } from 'lucide-react';
import { useRoute } from 'wouter';
import { ButtonLink } from '../ui/button.tsx';
import { EmptyState, Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Page } from '../ui/layout.tsx';
import { RecordBrowser } from './record-browser.tsx';
import { RecordPage } from './record-page.tsx';
import { SpacePage } from './space-page.tsx';

function NoIdentity() {
  return (
    <Page title="Records">
      <EmptyState
        icon={Users}
        title="No identity yet"
        action={<ButtonLink href="/identities">Go to Identities</ButtonLink>}
      >
        Records belong to an identity. Create one first.
      </EmptyState>
    </Page>
  );
}

export function RecordsScreen() {
  const [isRecord, route] = useRoute('/records/:recordId');
  return (
    <Loaded query={useWalletQuery('identity.active')}>
      {(identity) => {
        if (!identity) return <NoIdentity />;
        if (route?.recordId === 'space') return <SpacePage identity={identity} />;
        if (isRecord) return <RecordPage key={route.recordId} did={identity.did} recordId={route.recordId} />;
        return <RecordBrowser key={identity.did} identity={identity} />;
      }}
    </Loaded>
  );
}
