import { abbreviate, harmless } from '../../lib/base/text.ts';
import { useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';

/** The `<option>`s of a list of the user's identities. */
export function IdentityOptions() {
  return useWalletQuery('identity.list').data?.map(({ did, name }) => (
    <option key={did} value={did}>
      {harmless(name)}
    </option>
  ));
}

export function IdentityName({ did }: { did: string }) {
  const identity = useWalletQuery('identity.list').data?.find((other) => other.did === did);
  return <Untrusted text={identity?.name ?? abbreviate(did)} className="font-semibold" />;
}
