import { Lock } from 'lucide-react';
import { IconButton } from '../ui/button.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';

export function LockButton() {
  const lock = useWalletAction('vault.lock');
  return <IconButton label="Lock the wallet" icon={Lock} onClick={() => lock.mutate(undefined)} />;
}
