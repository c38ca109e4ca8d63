import type { AddressGuard } from '../../base/addresses.ts';
import { WalletError } from '../../base/errors.ts';
import { formatDate } from '../../base/format.ts';
import { MINUTE } from '../../base/time.ts';
import type { DidResolver } from '../did/types.ts';
import { verifyDidSignature } from '../did/verify.ts';
import type { Credential } from './credential.ts';

export interface Lookups {
  resolver: DidResolver;
  /** Applied to every address that the credential or its issuer names. */
  guard?: AddressGuard;
}

// A credential that was issued a moment ago, by a clock that is ahead of ours, is valid.
const CLOCK_SKEW = 5 * MINUTE;

/** Why the credential is not valid at this time, if it is not. */
export function dateProblem({ validFrom, validUntil }: Credential, now = Date.now()): string | undefined {
  if (validUntil !== undefined && validUntil <= now)
    return `The credential expired on ${formatDate(validUntil)}.`;
  if (validFrom === undefined || validFrom <= now + CLOCK_SKEW) return undefined;
  return `The credential is not valid until ${formatDate(validFrom)}.`;
}

/** Throws unless the credential is within its dates and its issuer signed it. */
export async function verifyCredential(credential: Credential, { resolver, guard }: Lookups): Promise<void> {
  const problem = dateProblem(credential);
  if (problem) throw new WalletError('invalidRequest', problem);
  const { signed, issuer } = credential;
  const named = String(signed.header.kid);
  const kid = named.startsWith('#') ? issuer + named : named;
  if (!kid.startsWith(`${issuer}#`)) {
    throw new WalletError('invalidRequest', 'The credential is not signed with a key of its issuer.');
  }
  const jws = { ...signed, header: { ...signed.header, kid } };
  if ((await verifyDidSignature(jws, resolver, { purpose: 'assertionMethod', guard })) !== issuer) {
    throw new WalletError('invalidRequest', 'The issuer of the credential is not a plain DID.');
  }
}
