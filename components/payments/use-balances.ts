import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import type { ProviderBalances } from '../../lib/features/payments/balances.ts';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';

/** The stored balances at once, and fresh ones as each provider answers. */
export function useBalances(): {
  query: UseQueryResult<ProviderBalances[]>;
  refresh(): void;
  isRefreshing: boolean;
} {
  const query = useWalletQuery('balance.list');
  const did = useWalletQuery('identity.active').data?.did;
  const { mutate, isPending } = useWalletAction('balance.refresh');
  const accounts = did && query.data?.map(({ provider }) => did + provider.did).join();
  useEffect(() => {
    if (accounts) mutate({});
  }, [accounts, mutate]);
  return { query, refresh: () => mutate({}), isRefreshing: isPending };
}
