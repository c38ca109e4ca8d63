import { Component, type ReactNode, useCallback, useEffect, useState } from 'react';
import { traceOf } from '../../lib/base/error-trace.ts';
import { explain, isExpected } from '../../lib/base/errors.ts';
import type { Input, WalletClient } from '../../lib/wallet/client.ts';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Notice, ShownErrors } from '../ui/feedback.tsx';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { GateFrame } from '../vault/gate-frame.tsx';

function log(wallet: WalletClient, task: Input<'problem.add'>['task'], error: unknown): void {
  if (isExpected(error)) return;
  wallet.call('problem.add', { task, ...traceOf(error) }).catch(() => {
    // Left uncaught, this failure would come back here to be logged.
  });
}

class ErrorBoundary extends Component<{ wallet: WalletClient; children: ReactNode }> {
  override state = { hasFailed: false };

  static getDerivedStateFromError() {
    return { hasFailed: true };
  }

  override componentDidCatch(error: unknown): void {
    log(this.props.wallet, 'draw a page', error);
  }

  override render(): ReactNode {
    if (!this.state.hasFailed) return this.props.children;
    return (
      <GateFrame
        title="This screen could not be shown"
        description="The wallet met an unexpected error. Reload the page. If it happens again, report it with the problem log."
      >
        <ButtonRow>
          <Button variant="primary" onClick={() => location.reload()}>
            Reload
          </Button>
          <Button onClick={() => open('/dashboard.html#/problems')}>Open the problem log</Button>
        </ButtonRow>
      </GateFrame>
    );
  }
}

function UncaughtErrorNotice() {
  const wallet = useWallet();
  const [sentence, setSentence] = useState<string>();
  useEffect(() => {
    const listening = new AbortController();
    function take(error: unknown): void {
      // The browser's own warnings, such as that of a ResizeObserver loop, come without an error.
      if (!error || isExpected(error)) return;
      log(wallet, 'uncaught in a page', error);
      setSentence(explain(error));
    }
    addEventListener('error', ({ error }) => take(error), { signal: listening.signal });
    addEventListener('unhandledrejection', ({ reason }) => take(reason), { signal: listening.signal });
    return () => listening.abort();
  }, [wallet]);
  if (!sentence) return null;
  const dismiss = (
    <Button small onClick={() => setSentence(undefined)}>
      Dismiss
    </Button>
  );
  return (
    <div className="sticky top-0 z-10 bg-surface p-2">
      <Notice tone="danger" action={dismiss}>
        {sentence}
      </Notice>
    </div>
  );
}

/** Puts a page's own unexpected errors in the problem log, and tells the user how to go on. */
export function PageErrors({ children }: { children: ReactNode }) {
  const wallet = useWallet();
  const logShown = useCallback((error: Error) => log(wallet, 'act in a page', error), [wallet]);
  return (
    <ShownErrors value={logShown}>
      <UncaughtErrorNotice />
      <ErrorBoundary wallet={wallet}>{children}</ErrorBoundary>
    </ShownErrors>
  );
}
