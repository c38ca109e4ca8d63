import { Landmark, Plus, RefreshCw } from 'lucide-react';
import { useState } from 'react';
import { useLocation, useSearch } from 'wouter';
import { Button } from '../ui/button.tsx';
import { EmptyState, Loaded } from '../ui/feedback.tsx';
import { Card, Page } from '../ui/layout.tsx';
import { AddProviderDialog } from './add-provider-dialog.tsx';
import { ProviderCard } from './provider-card.tsx';
import { SuggestedProviders } from './suggested-providers.tsx';
import { useBalances } from './use-balances.ts';

const MOST_SUGGESTIONS = 20;

export function ProvidersScreen() {
  const [, navigate] = useLocation();
  const linked = [...new Set(new URLSearchParams(useSearch()).getAll('add'))].slice(0, MOST_SUGGESTIONS);
  const { query, refresh, isRefreshing } = useBalances();
  const [isAdding, setAdding] = useState(false);
  const actions = (
    <>
      {Boolean(query.data?.length) && (
        <Button icon={RefreshCw} busy={isRefreshing} onClick={refresh}>
          Refresh
        </Button>
      )}
      <Button variant="primary" icon={Plus} onClick={() => setAdding(true)}>
        Add a provider
      </Button>
    </>
  );
  return (
    <Page
      title="Providers"
      description="They hold this identity’s balances, and move its money."
      actions={actions}
    >
      <Loaded query={query}>
        {(all) => {
          const suggested = linked.filter((did) => !all.some(({ provider }) => provider.did === did));
          return (
            <>
              {suggested.length > 0 && (
                <SuggestedProviders
                  dids={suggested}
                  onDone={() => navigate('/providers', { replace: true })}
                />
              )}
              {all.map((balances) => (
                <ProviderCard key={balances.provider.did} balances={balances} />
              ))}
              {all.length + suggested.length === 0 && (
                <Card>
                  <EmptyState icon={Landmark} title="No providers yet">
                    Any tbDEX provider will do. Ask yours for its DID or its QR code, and add it here.
                  </EmptyState>
                </Card>
              )}
            </>
          );
        }}
      </Loaded>
      {isAdding && <AddProviderDialog onClose={() => setAdding(false)} />}
    </Page>
  );
}
