import { Redirect, Router, useLocation } from 'wouter';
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

export function Dashboard() {
  return (
    <Router {...hashRouting}>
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
            <CurrentScreen />
          </main>
        </div>
      </VaultGate>
    </Router>
  );
}
