import { useState } from 'react';
import { IdentityOptions } from '../apps/identity-choice.tsx';
import { Select } from '../ui/fields.tsx';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';

/** The identity that a credential goes to or comes from: the active one, until the user picks another. */
export function useChosenIdentity(): [string | undefined, (did: string) => void] {
  const [chosen, choose] = useState<string>();
  const active = useWalletQuery('identity.active').data?.did;
  return [chosen ?? active, choose];
}

export function IdentitySelect({ did, onChange }: { did?: string; onChange(did: string): void }) {
  return (
    <Select label="Identity" value={did ?? ''} onChange={({ target }) => onChange(target.value)}>
      <IdentityOptions />
    </Select>
  );
}
