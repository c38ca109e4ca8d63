// A backup server may also be a did:dht relay, which keeps its tenants' documents for good.
import { fromBase64Url } from '../../base/bytes.ts';
import { hasCode } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { suffixOf } from '../../protocols/did/dht/identifier.ts';
import { pacedRequest } from '../../protocols/did/dht/pacing.ts';
import type { SignedPacket } from '../../protocols/did/dht/signed-packet.ts';
import { serversOf } from './servers.ts';
import type { IdentityRow, IdentitySettings, IdentityTables } from './tables.ts';

export type ServerRelays = ReturnType<typeof createServerRelays>;

export function createServerRelays(db: IdentitySettings & IdentityTables, onAdded: () => void) {
  const announced = db.setting['resolver.serverRelays'];
  const inTurn = createKeyedLock();
  const searched = new Set<string>();

  return {
    /** Takes what a server has said of itself. */
    note: (server: string, isRelay: boolean): Promise<void> =>
      inTurn('relays', async () => {
        const known = await announced.get();
        if (known.includes(server) === isRelay) return;
        await announced.set(isRelay ? [...known, server] : known.filter((other) => other !== server));
        if (isRelay) onAdded();
      }),

    /** Those of any identity. A server that all have left is asked nothing more. */
    async inUse(): Promise<string[]> {
      const known = await announced.get();
      const used = known.length > 0 ? (await db.identities.toArray()).flatMap(({ servers }) => servers) : [];
      return known.filter((server) => used.includes(server) || searched.has(server));
    },

    /**
     * Where one identity is published: another identity's server could link the two. A server that it is
     * leaving gets the document that says so, for the user's other devices.
     */
    async of({ servers, pending }: IdentityRow): Promise<string[]> {
      const own = [...servers, ...(pending ? serversOf(pending.origin) : [])];
      return (await announced.get()).filter((server) => own.includes(server));
    },

    /** Counts a server as in use during a restore, when no identity names it yet. */
    async including<Result>(server: string, work: () => Promise<Result>): Promise<Result> {
      searched.add(server);
      return work().finally(() => searched.delete(server));
    },
  };
}

/**
 * Whether a server took the packet. It does so only if it keeps no other document of the DID, so nothing
 * needs to be read first. No wallet signs a real document with the sequence number 0.
 */
export async function putFirstPacket(server: string, did: string, packet: SignedPacket): Promise<boolean> {
  const headers = { 'content-type': 'application/octet-stream', 'if-match': '0' };
  const options = { method: 'PUT', headers, body: fromBase64Url(packet) };
  return pacedRequest(`${server}/${suffixOf(did)}`, options).then(
    (response) => Boolean(response?.ok),
    (error: unknown) => (hasCode(error, 'unavailable') ? false : Promise.reject(error)),
  );
}
