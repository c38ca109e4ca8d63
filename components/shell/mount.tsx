import { PageErrors } from '../diagnostics/page-errors.tsx';
import '../theme.css';
import { type ReactNode, StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { createWalletClient } from '../../lib/wallet/client.ts';
import { WalletProvider } from '../ui/hooks/wallet.tsx';

export function mount(app: ReactNode): void {
  createRoot(document.getElementById('root') as HTMLElement).render(
    <StrictMode>
      <WalletProvider client={createWalletClient()}>
        <PageErrors>{app}</PageErrors>
      </WalletProvider>
    </StrictMode>,
  );
}
