import { explain, WalletError } from '../../../base/errors.ts';
import type { MessageWithData } from '../../../protocols/dwn/types.ts';
import type { DwnClient } from '../../../protocols/dwn/wire/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import { installedProtocol, installProtocols, type ProtocolDependencies } from '../permissions/protocols.ts';
import type { AuthRequest } from './auth-request.ts';
import { issueGrant, type Terms } from './delegations.ts';
import type { Scope } from './scopes.ts';

export interface GrantingDependencies extends ProtocolDependencies {
  dwnClient: Pick<DwnClient, 'send'>;
  tasks: Tasks;
}

interface Granting {
  did: string;
  servers: string[];
  scopes: Scope[];
  terms: Terms;
  replaces: unknown[];
}

/** Installs the protocols and issues the grants, here and on a server, where the app will look at once. */
export async function grantAccess(
  dependencies: GrantingDependencies,
  request: AuthRequest,
  { did, servers, scopes, terms, replaces }: Granting,
) {
  const definitions = request.definitions.filter(({ protocol }) =>
    scopes.some((scope) => scope.protocol === protocol),
  );
  await installProtocols(dependencies, did, definitions, replaces);
  const entries: MessageWithData[] = [];
  for (const { protocol } of definitions) {
    const message = await installedProtocol(dependencies, did, protocol);
    if (message) entries.push({ message });
  }
  const grants = [];
  for (const scope of scopes) {
    const { entry, forApp } = await issueGrant(dependencies, did, scope, terms);
    entries.push(entry);
    grants.push(forApp);
  }

  async function sendTo(server: string): Promise<void> {
    for (const entry of entries) {
      const { status } = await dependencies.dwnClient.send(server, did, entry);
      // 409: sync was quicker.
      if (status.code !== 202 && status.code !== 409) {
        throw new WalletError('unavailable', `${server} answered: ${status.detail}`);
      }
    }
  }
  await Promise.any(servers.map(sendTo)).catch(({ errors }: AggregateError) => {
    for (const error of errors) dependencies.tasks.report('send grants', error);
    throw new WalletError(
      'unavailable',
      `No backup server took the permissions. ${errors.map(explain).join(' ')}`,
    );
  });
  return grants;
}
