import { useEffect } from 'react';
import { SECOND } from '../../lib/base/time.ts';
import type { WalletClient } from '../../lib/wallet/client.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';

const INPUT_EVENTS = ['pointerdown', 'keydown', 'wheel'];
const REPORT_INTERVAL = 5 * SECOND;

// It fails only when the wallet has just locked, and the page hears of that anyway.
const noteActivity = (wallet: WalletClient): void => void wallet.call('vault.noteActivity').catch(() => {});

/** Puts off the auto-lock on real input. A page that merely opens does not count: a site can open a prompt. */
export function useActivityReport(enabled: boolean): void {
  const wallet = useWallet();
  useEffect(() => {
    if (!enabled) return;
    const listening = new AbortController();
    let reportedAt = -Infinity;
    const report = ({ isTrusted, timeStamp }: Event): void => {
      if (!isTrusted || timeStamp - reportedAt < REPORT_INTERVAL) return;
      reportedAt = timeStamp;
      noteActivity(wallet);
    };
    for (const type of INPUT_EVENTS) {
      addEventListener(type, report, { capture: true, passive: true, signal: listening.signal });
    }
    return () => listening.abort();
  }, [enabled, wallet]);
}

/** Puts off the auto-lock while the user watches a progress bar, since a lock would break the work off. */
export function useStayUnlocked(isWorking: boolean): void {
  const wallet = useWallet();
  useEffect(() => {
    if (!isWorking) return;
    const timer = setInterval(() => noteActivity(wallet), REPORT_INTERVAL);
    return () => clearInterval(timer);
  }, [isWorking, wallet]);
}
