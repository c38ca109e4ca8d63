// The places beyond this server where packets are looked up and published: its relays, and perhaps the DHT.
import { messageOf } from '../../lib/base/errors.ts';
import { askRelays, isConclusive, putPacket } from '../../lib/protocols/did/dht/relays.ts';
import { isNewer, type SignedPacket } from '../../lib/protocols/did/dht/signed-packet.ts';
import type { Mainline } from './mainline.ts';

export interface Found {
  packet?: SignedPacket;
  /** Someone answered, so without a packet there is none. */
  isConclusive: boolean;
  problems: string[];
}

export interface Network {
  find(did: string, options?: { fresh?: boolean }): Promise<Found>;
  publish(did: string, packet: SignedPacket): Promise<{ accepted: number; problems: string[] }>;
}

export function createNetwork(
  relays: string[],
  mainline: Mainline | undefined,
  signal: AbortSignal,
): Network {
  return {
    async find(did, options) {
      const [answers, onDht] = await Promise.all([
        askRelays(relays, did, { ...options, signal }),
        mainline?.get(did).catch(() => undefined),
      ]);
      const packet = onDht && isNewer(onDht, answers.packet) ? onDht : answers.packet;
      // A node that has reached no other finds nothing too, so a miss on the DHT proves nothing.
      return {
        packet,
        isConclusive: isConclusive(answers),
        problems: answers.problems,
      };
    },

    async publish(did, packet) {
      // One call for each relay, so that the next packet waits for the slowest and no queue grows.
      const puts = relays.map((relay) => putPacket([relay], did, packet));
      if (mainline) puts.push(mainline.put(did, packet));
      const problems = (await Promise.allSettled(puts)).flatMap((put) =>
        put.status === 'rejected' ? messageOf(put.reason) : [],
      );
      return { accepted: puts.length - problems.length, problems };
    },
  };
}
