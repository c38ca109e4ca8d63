import { WalletError } from '../../lib/base/errors.ts';
import type { WalletClient } from '../../lib/wallet/client.ts';

/** Call it only for what the user has chosen to share: the site may be an issuer, and see who asks. */
export async function requireStillValid(wallet: WalletClient, did: string, ids: string[]): Promise<void> {
  const validities = await wallet.call('credential.check', { did, ids });
  const lapsed = validities.find(({ state }) => state !== 'valid' && state !== 'unchecked');
  if (lapsed) throw new WalletError('invalidRequest', `Nothing was shared. ${lapsed.problem}`);
}
