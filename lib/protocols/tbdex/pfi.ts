// Finding a PFI from its DID.
import { type AddressGuard, isLoopbackHost } from '../../base/addresses.ts';
import { WalletError } from '../../base/errors.ts';
import { serviceEndpoints } from '../did/document.ts';
import type { DidResolver } from '../did/types.ts';
import { resolveDocument } from '../did/verify.ts';

export interface Pfi {
  did: string;
  endpoint: string;
  host: string;
  /** What it calls itself, in the `name` of its service. */
  name?: string;
  /** Whether it can issue a Known Customer Credential. */
  verifiesIdentity: boolean;
  guard?: AddressGuard;
  /** How far this device's clock was ahead of the `Date` of the PFI's latest list, in milliseconds. */
  clockLead?: number;
}

const NAME_LIMIT = 60;

// Requests carry payment details and bearer tokens.
const isConfidential = (url: URL): boolean =>
  url.protocol === 'https:' || (url.protocol === 'http:' && isLoopbackHost(url.hostname));

export async function locatePfi(resolver: DidResolver, did: string, guard?: AddressGuard): Promise<Pfi> {
  const document = await resolveDocument(resolver, did, { guard });
  const addresses = serviceEndpoints(document, 'PFI');
  if (addresses.length === 0) {
    throw new WalletError('invalidRequest', 'This DID is not a payment provider: it lists no PFI service.');
  }
  const url = addresses.flatMap((address) => URL.parse(address) ?? []).find(isConfidential);
  if (!url) throw new WalletError('forbidden', 'This provider lists no https address.');
  guard?.(url);
  const name = document.service?.find(({ type }) => [type].flat().includes('PFI'))?.name;
  return {
    did,
    endpoint: `${url.origin}${url.pathname}`.replace(/\/+$/, ''),
    host: url.host,
    name: typeof name === 'string' && name.trim() ? name.trim().slice(0, NAME_LIMIT) : undefined,
    verifiesIdentity: serviceEndpoints(document, 'IDV').length > 0,
    guard,
  };
}
