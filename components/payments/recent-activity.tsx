import { ButtonLink } from '../ui/button.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { PaymentList } from './payment-list.tsx';

export function RecentActivity({ limit = 3 }: { limit?: number }) {
  const query = useWalletQuery('payment.list', { limit });
  const seeAll = (
    <ButtonLink small variant="quiet" href="/activity">
      See all
    </ButtonLink>
  );
  return (
    <Card title="Recent activity" actions={Boolean(query.data?.total) && seeAll}>
      <Loaded query={query}>
        {({ payments }) =>
          payments.length > 0 ? (
            <PaymentList label="Recent payments" payments={payments} />
          ) : (
            <p className="text-muted text-sm">Payments that you send will show here.</p>
          )
        }
      </Loaded>
    </Card>
  );
}
