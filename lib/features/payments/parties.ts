// The two ends of an exchange, ready to talk.
import { guardForOrigin } from '../../base/addresses.ts';
import { WalletError } from '../../base/errors.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import type { Customer } from '../../protocols/tbdex/client.ts';
import { locatePfi, type Pfi } from '../../protocols/tbdex/pfi.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import type { Exchange } from './exchange.ts';

export async function payingDid(identities: IdentityDirectory): Promise<string> {
  const identity = await identities.active();
  if (!identity) throw new WalletError('invalidRequest', 'Create an identity first.');
  return identity.did;
}

export async function asCustomer(identities: IdentityDirectory, did: string): Promise<Customer> {
  return { did, signer: await identities.signer(did, 'authentication') };
}

/** A provider that a site chose stays within that site's reach, however its DID document changes. */
export function reachPfi(resolver: DidResolver, pfiDid: string, site?: Exchange['site']): Promise<Pfi> {
  return locatePfi(resolver, pfiDid, site?.choseProvider ? guardForOrigin(site.origin) : undefined);
}
