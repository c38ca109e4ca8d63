import { TextField } from '../ui/fields.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';

export function ConfirmationField({ value, onChange }: { value: string; onChange(value: string): void }) {
  const status = useWalletQuery('vault.status').data;
  const hasPin = status && 'pin' in status && status.pin === 'ready';
  return (
    <TextField
      type="password"
      label={hasPin ? 'Wallet PIN or password' : 'Wallet password'}
      hint="Confirms this payment."
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}
