import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { Link } from 'wouter';
import { Onboarding } from '../recovery/onboarding/onboarding.tsx';
import { ButtonLink } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { GateFrame } from './gate-frame.tsx';
import { DAMAGED_VAULT, ResetPassword } from './reset-password.tsx';
import { UnlockScreen } from './unlock-screen.tsx';
import { useActivityReport } from './use-activity-report.ts';

export type Surface = 'dashboard' | 'popup' | 'prompt';

const SHOWN_WHILE_LOCKED: unknown[] = ['vault.status', 'sync.unsent'];

/** Shows its children only while the wallet is unlocked. Only the dashboard offers set-up and recovery. */
export function VaultGate({ surface, children }: { surface: Surface; children: ReactNode }) {
  const { data: status, error, refetch } = useWalletQuery('vault.status');
  const cache = useQueryClient();
  const state = status?.state;
  useActivityReport(state === 'unlocked');
  useEffect(() => {
    if (state === 'locked')
      cache.removeQueries({ predicate: ({ queryKey }) => !SHOWN_WHILE_LOCKED.includes(queryKey[0]) });
  }, [state, cache]);

  if (!status) {
    return (
      error && (
        <GateFrame title="The wallet cannot start">
          <ErrorNotice error={error} onRetry={refetch} />
          <ButtonLink href="/problems">Open the problem log</ButtonLink>
        </GateFrame>
      )
    );
  }
  if (status.state === 'tooNew') {
    return (
      <GateFrame
        title="Update Bearer Wallet"
        description="Your data was stored by a newer version of Bearer Wallet, which this one cannot read. Nothing has been changed. Install the newest version to go on."
      />
    );
  }
  if (status.state === 'locked') {
    return (
      <>
        <UnlockScreen status={status} surface={surface} />
        {surface === 'dashboard' && (
          <footer className="pb-5 text-center text-muted text-sm">
            <Link href="/problems" className="rounded underline hover:text-ink">
              Problem log
            </Link>
          </footer>
        )}
      </>
    );
  }
  if (status.state === 'damaged') {
    return surface === 'dashboard' ? (
      <ResetPassword {...DAMAGED_VAULT} />
    ) : (
      <GateFrame {...DAMAGED_VAULT}>
        <ButtonLink variant="primary" href="/">
          Recover the wallet
        </ButtonLink>
      </GateFrame>
    );
  }
  if (status.state === 'unlocked' && !status.setup) return children;
  if (surface === 'dashboard') return <Onboarding setup={status.setup} />;
  return (
    <GateFrame title="Set up your wallet" description="It takes about two minutes, in a tab of its own.">
      <ButtonLink variant="primary" href="/">
        {status.setup ? 'Finish setting up' : 'Get started'}
      </ButtonLink>
    </GateFrame>
  );
}
