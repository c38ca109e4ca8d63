// tbDEX's `replyTo`. An extension has no address, so it gives the provider one at the user's backup server.
// A call there only makes the wallet ask the provider, which it goes on doing by the clock as well.
import { CALLBACK_METHOD, CALLBACKS, callbackIdOf } from '../../protocols/dwn/extensions.ts';
import { tenantProof } from '../../protocols/dwn/wire/tenant-proof.ts';
import { blind } from '../replica/private-protocol.ts';
import type { PaymentDependencies } from './dependencies.ts';
import { type Exchange, idOf, ownerOf } from './exchange.ts';

export interface Callbacks {
  /** The first of the identity's servers that takes callbacks. */
  serverOf(did: string): Promise<string | undefined>;
  /** Listens for this exchange, and gives its address. Nothing where the setting is off or no server listens. */
  open(exchange: Exchange): Promise<string | undefined>;
  close(id: string): void;
}

export function createCallbacks(
  { db, dwnClient, identities, tasks, vault }: PaymentDependencies,
  onCalled: (id: string) => void,
): Callbacks {
  const listening = new Map<string, { address: string; close(): void }>();

  async function serverOf(did: string): Promise<string | undefined> {
    const links = await db.syncLinks.toArray();
    return links.find((link) => link.did === did && link.info?.extensions?.[CALLBACKS])?.server;
  }

  async function listen(did: string, id: string): Promise<void> {
    const server = await serverOf(did);
    // Without an open socket, a server that is away would hold the payment up.
    if (!server || !dwnClient.isConnected(server)) return;
    // Derived, so that the next worker and the identity's other devices can listen too.
    const secret = blind((await identities.encryptionKey(did)).privateKey, 'replyTo', id);
    const params = { target: did, message: await tenantProof(await identities.signer(did)), secret };
    const { status, close } = await dwnClient.listen(
      server,
      { method: CALLBACK_METHOD, params },
      { onEvent() {}, onNotice: () => onCalled(id), onEnd: () => listening.delete(id) },
    );
    if (status.code === 200)
      listening.set(id, { address: `${server}/callbacks/${await callbackIdOf(secret)}`, close });
  }

  function close(id: string): void {
    listening.get(id)?.close();
    listening.delete(id);
  }

  vault.onLockChange(() => [...listening.keys()].map(close));

  return {
    serverOf,
    close,
    async open(exchange) {
      const id = idOf(exchange);
      if (!(await db.setting['payments.callbacks'].get())) close(id);
      else if (!listening.has(id))
        await tasks.run('listen for a provider', () => listen(ownerOf(exchange), id));
      return listening.get(id)?.address;
    },
  };
}
