import { BalancesCard } from '../../payments/balances-card.tsx';
import { RecentActivity } from '../../payments/recent-activity.tsx';
import { LeftoversNotice } from '../../recovery/leftovers.tsx';
import { RemovalNotices } from '../../recovery/removal-notices.tsx';
import { Page } from '../../ui/layout.tsx';
import { IdentityCard } from './identity-card.tsx';
import { NoServerNotice } from './no-server-notice.tsx';

export function HomeScreen() {
  return (
    <Page title="Home">
      <IdentityCard />
      <RemovalNotices />
      <NoServerNotice />
      <LeftoversNotice />
      <div className="grid items-start gap-5 lg:grid-cols-2">
        <BalancesCard />
        <RecentActivity limit={5} />
      </div>
    </Page>
  );
}
