import { WalletError } from '../../../base/errors.ts';
import type { SiteCall } from '../../../runtime/transports/sites/call.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { Prompts } from '../../prompts/prompts.ts';
import type { Answered } from '../../prompts/types.ts';
import type { StoredConnection } from '../tables.ts';
import { type ConnectOptions, readRequests, type Wanted } from './connect-request.ts';
import type { Connections } from './connections.ts';
import { coversProtocol, differenceOf, intersectionOf } from './grants.ts';
import { randomPin } from './pin.ts';
import { connectPrompt } from './prompts.ts';
import { digestOf, installProtocols, type ProtocolDependencies, replacementsFor } from './protocols.ts';

export interface SiteDependencies extends ProtocolDependencies {
  prompts: Prompts;
  connections: Connections;
  identities: Pick<IdentityDirectory, 'signer' | 'create'>;
}

/** What a connected site would gain, or nothing if it has it all. */
async function stillWanted(
  dependencies: SiteDependencies,
  call: SiteCall,
  wanted: Wanted,
  held: StoredConnection,
): Promise<Wanted | undefined> {
  const grants = differenceOf(wanted.grants, held.grants);
  const unfamiliar = wanted.definitions.filter(
    (definition) =>
      coversProtocol(held.grants, definition.protocol) && !held.definitions?.includes(digestOf(definition)),
  );
  if (unfamiliar.length > 0) await dependencies.prompts.ensureUnlocked(call);
  const replacing = (await replacementsFor(dependencies, held.did, unfamiliar)).map(
    ({ proposed }) => proposed,
  );
  const definitions = wanted.definitions.filter(
    (definition) => coversProtocol(grants, definition.protocol) || replacing.includes(definition),
  );
  return grants.length + definitions.length > 0 ? { grants, definitions } : undefined;
}

/** Safe to repeat: a call that is sent again makes no second identity and installs nothing twice. */
async function applyAnswer(
  dependencies: SiteDependencies,
  { origin, tabId, requestId }: SiteCall,
  { answer, details }: Answered<'connect'>,
): Promise<string> {
  const { connections, identities } = dependencies;
  const chosen = details.connectedDid ? { did: details.connectedDid } : answer.identity;
  const { did } =
    'did' in chosen
      ? chosen
      : await identities.create({ name: chosen.newName, requestId: `${origin} ${requestId}` });
  const held = await connections.find(origin, did);
  const grants = intersectionOf(details.grants, answer.grants);
  const reach = [...(held?.grants ?? []), ...grants];
  const definitions = details.definitions.filter(({ protocol }) => coversProtocol(reach, protocol));
  const installed = await installProtocols(dependencies, did, definitions, answer.replaces);
  const gained = { grants, definitions: installed.map(digestOf) };
  if (details.connectedDid || held) {
    await connections.extend(origin, did, gained);
  } else {
    const lifetime = await connections.lifetime(answer.duration, tabId);
    const terms = { displayName: details.displayName, mayPublish: answer.mayPublish, ...lifetime };
    await connections.put({ origin, did, connectedAt: Date.now(), ...terms, ...gained });
  }
  return did;
}

export async function connectSite(
  dependencies: SiteDependencies,
  { displayName, permissionRequests, silent }: ConnectOptions,
  call: SiteCall,
): Promise<{ did: string } | null> {
  const { prompts, connections } = dependencies;
  const wanted = await readRequests(permissionRequests);
  const connected = await connections.find(call.origin);
  if (silent) return connected ? { did: connected.did } : null;
  // What is already granted does not wait behind another call's prompt.
  if (connected && !(await stillWanted(dependencies, call, wanted, connected))) return { did: connected.did };

  return prompts.inTurn(call, async (ask) => {
    const held = await connections.find(call.origin);
    const asked = held ? await stillWanted(dependencies, call, wanted, held) : wanted;
    if (held && !asked) return { did: held.did };
    const pin = randomPin();
    const details = { ...wanted, ...asked, pin, displayName, connectedDid: held?.did };
    const answered = await ask(connectPrompt, details, () => {
      if (!call.hasGesture) {
        throw new WalletError(
          'forbidden',
          'connect() needs a user gesture, such as a click, to raise its prompt.',
        );
      }
      call.emit('open', { pin });
    });
    return { did: await applyAnswer(dependencies, call, answered) };
  });
}
