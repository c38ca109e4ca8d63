import type { ComponentProps } from 'react';
import { useWalletAction } from '../hooks/wallet.tsx';
import { Button } from '../ui/button.tsx';

export function OpenDashboard({
  route = '/',
  ...button
}: ComponentProps<typeof Button> & { route?: '/' | '/?forgot' }) {
  const open = useWalletAction('vault.openDashboard');
  return <Button onClick={() => open.mutate({ route })} {...button} />;
}
