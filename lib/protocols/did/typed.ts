import { WalletError } from '../../base/errors.ts';
import { parseDid, tidyDidUrl } from './syntax.ts';

/** A DID as it is pasted or scanned: in quotes, broken over lines, in capitals, or with a fragment. */
export function readTypedDid(typed: string): string {
  const did = tidyDidUrl(typed).replace(/[#?].*/, '');
  if (parseDid(did)) return did;
  throw new WalletError('invalidRequest', 'That is not a DID. One starts like did:dht: or did:web:.');
}
