import { type AddressGuard, guardForOrigin } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import { serviceEndpoints } from '../../../protocols/did/document.ts';
import type { MessageWithData, Reply } from '../../../protocols/dwn/types.ts';
import type { CallContext, SiteDwnDependencies } from './types.ts';

// A DID that a site names may list any number of servers.
const MAX_SERVERS = 8;

export interface Servers {
  addresses: string[];
  /** Missing for the user's own servers, which the user chose. */
  guard?: AddressGuard;
}

export async function serversOf(
  {
    services,
    call,
    did,
  }: {
    services: Pick<SiteDwnDependencies, 'identities' | 'resolver'>;
    call: { origin: string };
    did: string;
  },
  target: string,
): Promise<Servers> {
  if (target === did) return { addresses: (await services.identities.get(did))?.servers ?? [] };
  const guard = guardForOrigin(call.origin);
  const { didDocument, didResolutionMetadata } = await services.resolver.resolve(target, { guard });
  if (didDocument) {
    return { addresses: serviceEndpoints(didDocument, 'DecentralizedWebNode').slice(0, MAX_SERVERS), guard };
  }
  const { error, errorMessage = error } = didResolutionMetadata;
  const code =
    error === 'notAllowedAddress' ? 'forbidden' : error === 'invalidDid' ? 'invalidRequest' : 'unavailable';
  throw new WalletError(code, `${target.slice(0, 200)} could not be resolved: ${errorMessage}`);
}

/** Tries the target's servers in turn, until one gives an answer of any kind. */
export async function withServer<Result>(
  context: CallContext,
  target: string,
  attempt: (address: string, guard?: AddressGuard) => Promise<Result>,
): Promise<Result> {
  const { addresses, guard } = await serversOf(context, target);
  let failure: unknown = new WalletError('unavailable', `${target.slice(0, 200)} lists no DWN server.`);
  for (const address of addresses) {
    // Resolving and earlier attempts take long enough for the user to have revoked the site.
    await context.reach();
    try {
      return await attempt(address, guard);
    } catch (error) {
      context.services.tasks.report('ask a server for a site', error);
      failure = error;
    }
  }
  throw failure;
}

export function askServers(context: CallContext, target: string, entry: MessageWithData): Promise<Reply> {
  const { signal } = context.call;
  return withServer(context, target, (address, guard) =>
    context.services.dwnClient.send(address, target, entry, { guard, signal }),
  );
}
