import { Lock } from 'lucide-react';
import { useWalletAction } from '../hooks/wallet.tsx';
import { IconButton } from '../ui/button.tsx';

export function LockButton() {
  const lock = useWalletAction('vault.lock');
  return <IconButton label="Lock the wallet" icon={Lock} onClick={() => lock.mutate(undefined)} />;
}
