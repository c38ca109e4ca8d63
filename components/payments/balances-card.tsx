import { RefreshCw } from 'lucide-react';
import { IconButton } from '../ui/button.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { Card, List } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { Holdings } from './holdings.tsx';
import { NoProviders } from './no-providers.tsx';
import { useBalances } from './use-balances.ts';

export function BalancesCard() {
  const { query, refresh, isRefreshing } = useBalances();
  const action = (
    <IconButton label="Refresh balances" icon={RefreshCw} aria-busy={isRefreshing} onClick={refresh} />
  );
  return (
    <Card title="Balances" actions={Boolean(query.data?.length) && action}>
      <Loaded query={query}>
        {(all) =>
          all.length === 0 ? (
            <NoProviders />
          ) : (
            <List label="Balances">
              {all.map((balances) => (
                <li key={balances.provider.did} className="py-2">
                  <p className="truncate text-sm">
                    <Untrusted text={balances.provider.name} />
                  </p>
                  <Holdings balances={balances} />
                </li>
              ))}
            </List>
          )
        }
      </Loaded>
    </Card>
  );
}
