import { Maximize2 } from 'lucide-react';
import { Router } from 'wouter';
import { CurrentSite } from '../apps/current-site.tsx';
import { IdentityCard } from '../home/identity-card.tsx';
import { NoServerNotice } from '../home/no-server-notice.tsx';
import { BalancesCard } from '../payments/balances-card.tsx';
import { RecentActivity } from '../payments/recent-activity.tsx';
import { IconButton } from '../ui/button.tsx';
import { Logo } from '../ui/logo.tsx';
import { LockButton } from '../vault/lock-button.tsx';
import { VaultGate } from '../vault/vault-gate.tsx';
import { dashboardUrl, openDashboard } from './open-dashboard.ts';

// The popup closes whenever it loses focus, so every link goes on in a tab.
const linksOpenTheDashboard = {
  hook: (): [string, typeof openDashboard] => ['/', openDashboard],
  hrefs: dashboardUrl,
};

export function Popup() {
  return (
    <div className="w-[360px]">
      <Router {...linksOpenTheDashboard}>
        <VaultGate surface="popup">
          <header className="flex items-center gap-1 px-4 pt-3">
            <h1 className="mr-auto flex">
              <Logo />
            </h1>
            <IconButton label="Open the full wallet" icon={Maximize2} onClick={() => openDashboard('/')} />
            <LockButton />
          </header>
          <main className="flex flex-col gap-3 p-3">
            <IdentityCard />
            <CurrentSite />
            <NoServerNotice />
            <BalancesCard />
            <RecentActivity />
          </main>
        </VaultGate>
      </Router>
    </div>
  );
}
