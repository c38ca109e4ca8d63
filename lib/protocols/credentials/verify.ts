import { WalletError } from '../../base/errors.ts';
import { formatDate } from '../../base/format.ts';
import { MINUTE } from '../../base/time.ts';
import type { Credential, Lookups } from './formats/types.ts';
import { findAnchor, type TrustAnchor } from './issuers/anchors.ts';
import { issuerKnownBy } from './issuers/known-by.ts';
import { verifyIssuerSignature } from './issuers/signature.ts';

export type { Lookups } from './formats/types.ts';

// A credential that was issued a moment ago, by a clock that is ahead of ours, is valid.
const CLOCK_SKEW = 5 * MINUTE;

/** Why the credential is not valid at this time, if it is not. */
export function dateProblem({ validFrom, validUntil }: Credential, now = Date.now()): string | undefined {
  if (validUntil !== undefined && validUntil <= now)
    return `The credential expired on ${formatDate(validUntil)}.`;
  if (validFrom === undefined || validFrom <= now + CLOCK_SKEW) return undefined;
  return `The credential is not valid until ${formatDate(validFrom)}.`;
}

/** For a holder, who may keep a credential whose certificate leads to no trusted authority. */
export async function verifyDatesAndSignature(credential: Credential, lookups: Lookups): Promise<void> {
  const problem = dateProblem(credential);
  if (problem) throw new WalletError('invalidRequest', problem);
  await verifyIssuerSignature(credential.signed, credential.issuer, lookups);
}

/** Throws unless the credential is within its dates and its issuer signed it. A certificate needs an anchor. */
export async function verifyCredential(
  credential: Credential,
  lookups: Lookups,
  anchors: TrustAnchor[] = [],
): Promise<void> {
  await verifyDatesAndSignature(credential, lookups);
  if (issuerKnownBy(credential) === 'certificate' && !(await findAnchor(credential, anchors))) {
    throw new WalletError('invalidRequest', "The issuer's certificate does not lead to a trusted authority.");
  }
}
