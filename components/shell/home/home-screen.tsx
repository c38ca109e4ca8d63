import { BalancesCard } from '../../payments/balances-card.tsx';
import { RecentActivity } from '../../payments/recent-activity.tsx';
import { LeftoversNotice } from '../../recovery/leftovers.tsx';
import { RemovalNotices } from '../../recovery/removal-notices.tsx';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { Page } from '../../ui/layout.tsx';
import { SealingNotice } from '../../vault/sealing-notice.tsx';
import { HostAccessNotice } from '../host-access-notice.tsx';
import { IdentityCard } from './identity-card.tsx';
import { NextSteps } from './next-steps.tsx';
import { NoServerNotice } from './no-server-notice.tsx';

export function HomeScreen() {
  const providers = useWalletQuery('provider.list');
  const payments = useWalletQuery('payment.list', { search: '', limit: 1 });
  const hasMoneyToShow =
    Boolean(providers.error ?? payments.error) || Boolean(providers.data?.length || payments.data?.total);
  return (
    <Page title="Home">
      <IdentityCard />
      <HostAccessNotice />
      <SealingNotice />
      <RemovalNotices />
      <NoServerNotice />
      <LeftoversNotice />
      {hasMoneyToShow && (
        <div className="grid items-start gap-5 lg:grid-cols-2">
          <BalancesCard />
          <RecentActivity limit={5} />
        </div>
      )}
      <NextSteps />
    </Page>
  );
}
