import { DeveloperSettings } from '../apps/developer/developer-settings.tsx';
import { BrowserRequestSettings } from '../credentials/requests/browser-settings.tsx';
import { TrustSettings } from '../credentials/trust-settings.tsx';
import { ProblemLogCard } from '../diagnostics/problem-log-card.tsx';
import { ResolverSettings } from '../identities/inspector/resolver-settings.tsx';
import { CallbackSettings } from '../payments/callback-settings.tsx';
import { BackupSettings } from '../recovery/backup-settings.tsx';
import { Leftovers } from '../recovery/leftovers.tsx';
import { Page } from '../ui/layout.tsx';
import { SecuritySettings } from '../vault/security-settings.tsx';

export function SettingsScreen() {
  return (
    <Page title="Settings">
      <Leftovers />
      <SecuritySettings />
      <BackupSettings />
      <CallbackSettings />
      <BrowserRequestSettings />
      <TrustSettings />
      <ResolverSettings />
      <DeveloperSettings />
      <ProblemLogCard />
    </Page>
  );
}
