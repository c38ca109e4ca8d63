import { Redirect, Route, Router, Switch, useLocation } from 'wouter';
import { ProblemLogScreen } from '../diagnostics/problem-log-screen.tsx';
import { IdentitySwitcher } from '../identities/identity-switcher.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Logo } from '../ui/logo.tsx';
import { LockButton } from '../vault/lock-button.tsx';
import { VaultGate } from '../vault/vault-gate.tsx';
import { hashRouting } from './hash-location.ts';
import { Navigation } from './navigation.tsx';
import { screenAt } from './screens.ts';

function CurrentScreen() {
  const screen = screenAt(useLocation()[0]);
  return screen ? <screen.component /> : <Redirect to="/" replace />;
}

// These show one identity's things, and do not name it themselves.
const SCREENS_OF_ONE_IDENTITY = ['/send', '/activity', '/providers', '/credentials'];

function IdentityInUse() {
  const [location] = useLocation();
  const count = useWalletQuery('identity.list').data?.length ?? 0;
  if (count < 2 || !SCREENS_OF_ONE_IDENTITY.includes(location)) return null;
  return (
    <div className="mb-5 flex text-sm">
      <IdentitySwitcher />
    </div>
  );
}

export function Dashboard() {
  return (
    <Router {...hashRouting}>
      <Switch>
        {/* Outside the gate, since it is needed most when the wallet does not open. */}
        <Route path="/problems" component={ProblemLogScreen} />
        <Route>
          <VaultGate surface="dashboard">
            <div className="flex min-h-screen flex-col md:flex-row">
              <aside className="flex shrink-0 flex-col gap-3 border-line border-b bg-surface p-3 md:sticky md:top-0 md:h-screen md:w-60 md:overflow-y-auto md:border-r md:border-b-0">
                <div className="flex items-center justify-between px-2 pt-1">
                  <Logo />
                  <LockButton />
                </div>
                <Navigation />
              </aside>
              <main className="mx-auto w-full min-w-0 max-w-4xl p-4 md:p-8">
                <IdentityInUse />
                <CurrentScreen />
              </main>
            </div>
          </VaultGate>
        </Route>
      </Switch>
    </Router>
  );
}
