import { useEffect } from 'react';
import { SECOND, sleep } from '../../lib/base/time.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';

/** The background asks an issuer once a minute. While someone watches, it asks as often as it may. */
export function useEagerPolling(
  method: 'credential.pollApplication' | 'credential.pollIssuance',
  id: string,
  isWaiting: boolean,
): void {
  const wallet = useWallet();
  useEffect(() => {
    const leaving = new AbortController();
    async function poll(): Promise<void> {
      while (isWaiting && !leaving.signal.aborted) {
        // The issuer's errors show in what is polled; any other is a restart, which passes.
        await wallet.call(method, { id }).catch(() => {});
        await sleep(SECOND, leaving.signal);
      }
    }
    void poll();
    return () => leaving.abort();
  }, [wallet, method, id, isWaiting]);
}
