// The newest packet of a DID, from what the server keeps and from the network.
import { BoundedMap } from '../../lib/base/bounded-map.ts';
import { MINUTE, SECOND, sleep } from '../../lib/base/time.ts';
import { isNewer } from '../../lib/protocols/did/dht/signed-packet.ts';
import type { Found, Network } from './network.ts';
import type { Packets } from './packets.ts';

/** A changed key takes effect soon, and no message waits for a relay because of it. */
const REFRESH_AFTER = 30 * SECOND;
/** Past this, a key may long be revoked, so the network is asked first. */
const TRUSTED_FOR = 15 * MINUTE;
const LONGEST_WAIT_WITH_COPY = 3 * SECOND;
const REMEMBERED_DIDS = 10_000;

export type Directory = ReturnType<typeof createDirectory>;

export function createDirectory(packets: Packets, network: Network, onError: (error: unknown) => void) {
  // A put does not count as a check: anyone can put an old packet, whose signature stays valid.
  const checkedAt = new BoundedMap<string, number>(REMEMBERED_DIDS);
  const underWay = new Map<string, Promise<Found>>();

  async function askNetwork(did: string, fresh?: boolean): Promise<Found> {
    const found = await network.find(did, { fresh });
    // A full disk must not stop those who only read.
    if (found.packet) await packets.keep(did, found.packet, { wasPut: false }).catch(onError);
    const kept = await packets.get(did);
    const packet = found.packet && isNewer(found.packet, kept) ? found.packet : kept;
    if (packet) checkedAt.set(did, Date.now());
    return { ...found, packet };
  }

  function refresh(did: string, fresh?: boolean): Promise<Found> {
    const found = underWay.get(did) ?? askNetwork(did, fresh).finally(() => underWay.delete(did));
    underWay.set(did, found);
    return found;
  }

  return {
    refresh,
    lookupsUnderWay: (): number => underWay.size,

    async find(did: string, fresh = false): Promise<Found> {
      const packet = await packets.get(did);
      if (!packet) return refresh(did, fresh);
      const kept = { packet, isConclusive: true, problems: [] };
      const age = Date.now() - (checkedAt.get(did) ?? 0);
      if (age < REFRESH_AFTER && !fresh) return kept;
      const refreshed = refresh(did, fresh).catch((error) => {
        onError(error);
        return kept;
      });
      if (age < TRUSTED_FOR && !fresh) return kept;
      const waited = new AbortController();
      return Promise.race([refreshed, sleep(LONGEST_WAIT_WITH_COPY, waited.signal).then(() => kept)]).finally(
        () => waited.abort(),
      );
    },
  };
}
