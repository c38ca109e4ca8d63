import { Progress } from '../ui/feedback.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';

export function SealingNotice() {
  const progress = useWalletQuery('sealing.progress').data;
  if (!progress) return null;
  return (
    <Card>
      <Progress
        label="Encrypting the records on this device. You can use the wallet meanwhile. If it locks or closes, this goes on at the next unlock."
        {...progress}
      />
    </Card>
  );
}
