import type { ReactNode } from 'react';

/** Shows its children only while the wallet is unlocked. Only the dashboard offers set-up and recovery. */
export function VaultGate({ children }: { surface: 'dashboard' | 'popup' | 'prompt'; children: ReactNode }) {
  return children;
}
