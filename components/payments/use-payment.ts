import type { UseQueryResult } from '@tanstack/react-query';
import { useEffect } from 'react';
import { HOUR, SECOND } from '../../lib/base/time.ts';
import type { Result } from '../../lib/wallet/client.ts';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';

export type Payment = Result<'payment.get'>;

/** A payment, read again when its quote runs out, which no event announces. */
export function usePayment(id: string): UseQueryResult<Payment> {
  const query = useWalletQuery('payment.get', { id });
  const { data, refetch, dataUpdatedAt } = query;
  const expiresAt = data?.stage === 'quoted' ? data.quote?.expiresAt : undefined;
  useEffect(() => {
    if (expiresAt === undefined) return;
    const wait = Math.min(
      HOUR,
      Math.max(expiresAt - dataUpdatedAt, SECOND / 10),
      expiresAt - Date.now() + SECOND / 10,
    );
    const timer = setTimeout(() => void refetch(), wait);
    return () => clearTimeout(timer);
  }, [expiresAt, refetch, dataUpdatedAt]);
  return query;
}
