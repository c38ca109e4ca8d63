import { Maximize2 } from 'lucide-react';
import { useLocation } from 'wouter';
import { CurrentSite } from '../apps/current-site.tsx';
import { BalancesCard } from '../payments/balances-card.tsx';
import { RecentActivity } from '../payments/recent-activity.tsx';
import { IconButton } from '../ui/button.tsx';
import { Logo } from '../ui/logo.tsx';
import { LockButton } from '../vault/lock-button.tsx';
import { VaultGate } from '../vault/vault-gate.tsx';
import { DashboardLinks } from './dashboard-links.tsx';
import { IdentityCard } from './home/identity-card.tsx';
import { NoServerNotice } from './home/no-server-notice.tsx';
import { HostAccessNotice } from './host-access-notice.tsx';

function FullWalletButton() {
  const [, navigate] = useLocation();
  return <IconButton label="Open the full wallet" icon={Maximize2} onClick={() => navigate('/')} />;
}

export function Popup() {
  return (
    <div className="w-[360px]">
      <DashboardLinks onOpened={() => window.close()}>
        <VaultGate surface="popup">
          <header className="flex items-center gap-1 px-4 pt-3">
            <h1 className="mr-auto flex">
              <Logo />
            </h1>
            <FullWalletButton />
            <LockButton />
          </header>
          <main className="flex flex-col gap-3 p-3">
            <IdentityCard />
            <HostAccessNotice />
            <CurrentSite />
            <NoServerNotice />
            <BalancesCard />
            <RecentActivity />
          </main>
        </VaultGate>
      </DashboardLinks>
    </div>
  );
}
