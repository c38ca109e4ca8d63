// The one prompt of a move: the wallet takes an identity that a site made, and connects the site to it.
import * as v from 'valibot';
import { guardForOrigin } from '../../../base/addresses.ts';
import { WalletError } from '../../../base/errors.ts';
import type { PortableDid } from '../../../protocols/did/bearer-did.ts';
import { identityKeyOf, isDidDht } from '../../../protocols/did/dht/identifier.ts';
import { didJwkDocument } from '../../../protocols/did/methods/jwk.ts';
import { listsKey, readIdentityFile } from '../../../protocols/did/portable-did.ts';
import { isSameKey } from '../../../protocols/did/public-keys.ts';
import type { DwnCall } from '../../../runtime/transports/sites/call.ts';
import { serversOf, withServers } from '../../identities/servers.ts';
import type { PromptKind, PromptType } from '../../prompts/types.ts';
import { readRequests, type Wanted } from '../permissions/connect-request.ts';
import { PERMISSIONS } from '../permissions/grants.ts';
import { randomPin } from '../permissions/pin.ts';
import { digestOf, installProtocols } from '../permissions/protocols.ts';
import { isAgentStore, type MovingInServices, moveKey } from './moves.ts';

declare module '../../prompts/types.ts' {
  interface PromptTypes {
    moveIn: PromptType<MoveInDetails, typeof moveInAnswer>;
  }
}

interface MoveInDetails extends Wanted {
  pin: string;
  displayName: string;
  did: string;
  /** As the site counts them. */
  recordCount: number;
  oldServers: string[];
}

const moveInAnswer = v.object({
  name: v.pipe(v.string(), v.trim(), v.nonEmpty()),
  keepsOldServers: v.boolean(),
});

const moveInPrompt: PromptKind<'moveIn'> = { name: 'moveIn', answer: moveInAnswer };

interface StartRequest extends Pick<MoveInDetails, 'displayName' | 'recordCount'> {
  protocols: { protocol: string }[];
  schemas: string[];
}

const LARGEST_IDENTITY = 200_000;

/** Whether the site has the key that the DID is made from. Its word on the document proves nothing. */
function holdsRootKey({ uri, privateKeys }: PortableDid): boolean {
  if (isDidDht(uri)) return privateKeys.some((key) => isSameKey(key, identityKeyOf(uri)));
  if (uri.startsWith('did:jwk:')) return privateKeys.some((key) => listsKey(didJwkDocument(uri), key));
  throw new WalletError('invalidRequest', 'Only a did:dht or a did:jwk can move in.');
}

/** It looks nothing up in the wallet, so a refusal does not tell the site which identities the user has. */
async function readIdentity(call: DwnCall): Promise<PortableDid> {
  const data = new Blob([((await call.readData?.()) ?? '') as BlobPart]);
  if (data.size > LARGEST_IDENTITY) throw new WalletError('tooLarge', 'An identity may be at most 200 kB.');
  const identity = readIdentityFile(await data.text());
  if (holdsRootKey(identity)) return identity;
  throw new WalletError('forbidden', 'The site lacks the private key that this identity is made from.');
}

/** The site chose these addresses, so they are held to what the site itself may reach. */
function serversToOffer({ document }: PortableDid, origin: string): string[] {
  const guard = guardForOrigin(origin);
  return serversOf(document).filter((server) => {
    try {
      guard(new URL(server));
      return true;
    } catch {
      return false;
    }
  });
}

async function importIdentity(
  { identities }: MovingInServices,
  { uri, document, privateKeys }: PortableDid,
  name: string,
  keptServers: string[],
): Promise<void> {
  // The servers change before the import, so that the wallet never syncs with one that the user did not keep.
  const servers = [...new Set([...((await identities.active())?.servers ?? []), ...keptServers])];
  const moved = isDidDht(uri) ? withServers(document, servers) : document;
  const text = JSON.stringify({ uri, document: moved, privateKeys, metadata: {} });
  await identities.import({ text, name, keep: 'file' });
}

/** Safe to repeat, which is how a move that was cut short goes on. */
export async function startMove(
  services: MovingInServices,
  { protocols, schemas, ...shown }: StartRequest,
  call: DwnCall,
): Promise<{ did: string }> {
  const { prompts, identities, connections, platform } = services;
  const { origin } = call;
  const identity = await readIdentity(call);
  const did = identity.uri;
  const permissions = [...PERMISSIONS];
  const wanted = await readRequests([
    ...protocols.map((protocolDefinition) => ({ protocolDefinition, permissions })),
    ...schemas.map((schema) => ({ schema, permissions })),
  ]);
  if (wanted.grants.some((grant) => isAgentStore('protocol' in grant ? grant.protocol : grant.schema))) {
    throw new WalletError('forbidden', 'The key store of @web5/api cannot move in as records.');
  }

  return prompts.inTurn(call, async (ask) => {
    const pin = randomPin();
    const asked = { ...shown, ...wanted, did, pin, oldServers: serversToOffer(identity, origin) };
    const { answer, details } = await ask(moveInPrompt, asked, () => {
      if (!call.hasGesture)
        throw new WalletError('forbidden', 'Moving in needs a user gesture, such as a click.');
      call.emit('open', { pin });
    });
    // A call that is sent again fetches its data again, and the page could answer with another identity.
    if (details.did !== did)
      throw new WalletError('forbidden', 'This is not the identity that the user saw.');
    if (!(await identities.get(did))) {
      await importIdentity(services, identity, answer.name, answer.keepsOldServers ? details.oldServers : []);
    }
    const installed = await installProtocols(services, did, details.definitions);
    const gained = { grants: details.grants, definitions: installed.map(digestOf) };
    if (await connections.find(origin, did)) await connections.extend(origin, did, gained);
    else {
      const terms = { displayName: details.displayName, mayPublish: true, connectedAt: Date.now() };
      await connections.put({ origin, did, ...terms, ...gained });
    }
    await platform.session.set(moveKey(origin), did);
    return { did };
  });
}
