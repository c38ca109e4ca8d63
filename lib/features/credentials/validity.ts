import { type AddressGuard, guardForOrigin, isLoopbackHost, isPublicHttps } from '../../base/addresses.ts';
import { explain, WalletError } from '../../base/errors.ts';
import type { Credential } from '../../protocols/credentials/credential.ts';
import { FORMATS } from '../../protocols/credentials/formats/index.ts';
import { fetchStatus } from '../../protocols/credentials/status-list.ts';
import { dateProblem } from '../../protocols/credentials/verify.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { Validity } from './types.ts';

/** A credential reaches, at every later check too, only what the party that brought it may reach. */
export function guardForSource(source: string | undefined): AddressGuard {
  if (source) return guardForOrigin(source);
  return (url) => {
    if (isPublicHttps(url) || isLoopbackHost(url.hostname)) return;
    throw new WalletError('forbidden', `${url.origin} is not a public https address.`);
  };
}

export const isUsable = ({ state }: Validity): boolean => state === 'valid' || state === 'unchecked';

export function validityByDates(credential: Credential): Validity | undefined {
  const problem = dateProblem(credential);
  if (!problem) return undefined;
  return { state: (credential.validUntil ?? Infinity) <= Date.now() ? 'expired' : 'invalid', problem };
}

/** Throws for a bad signature or date, or a forbidden address. A list that is down leaves it `unchecked`. */
export async function examine(
  credential: Credential,
  { resolver, tasks }: { resolver: DidResolver; tasks: Tasks },
  source?: string,
): Promise<Validity> {
  const lookups = { resolver, guard: guardForSource(source) };
  await FORMATS[credential.format].verify(credential, lookups);
  const checkedAt = Date.now();
  try {
    const state = await fetchStatus(credential, lookups);
    return {
      state,
      checkedAt,
      ...(state !== 'valid' && { problem: `The issuer has ${state} the credential.` }),
    };
  } catch (error) {
    if (error instanceof WalletError && error.code === 'forbidden') throw error;
    tasks.report('fetch a status list', error);
    return { state: 'unchecked', checkedAt, problem: `Its status could not be checked. ${explain(error)}` };
  }
}

/** What a failed examination says of a credential that is already held. */
export function validityAfter(error: unknown): Validity {
  const mayPass = !(error instanceof WalletError) || error.code === 'unavailable';
  return { state: mayPass ? 'unchecked' : 'invalid', problem: explain(error), checkedAt: Date.now() };
}
