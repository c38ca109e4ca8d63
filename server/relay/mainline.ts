// A node of the Mainline DHT, where did:dht packets live as BEP 44 mutable items.
import { createHash, createPublicKey, verify } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import Dht, { type MutableItem } from 'bittorrent-dht';
import { publicKeyToBytes } from '../../lib/base/crypto/keys.ts';
import { SECOND } from '../../lib/base/time.ts';
import { identityKeyOf } from '../../lib/protocols/did/dht/identifier.ts';
import {
  isNewer,
  type SignedPacket,
  sequenceOf,
  verifyPacket,
} from '../../lib/protocols/did/dht/signed-packet.ts';

export interface MainlineOptions {
  /** The UDP address to listen on. */
  host: string;
  port: number;
  /** `host:port` of the nodes to join through. With none, the library's public routers. */
  bootstrap: string[];
}

export interface Mainline {
  get(did: string): Promise<SignedPacket | undefined>;
  /** Rejects unless the DHT has the packet afterwards. */
  put(did: string, packet: SignedPacket): Promise<void>;
  close(): Promise<void>;
}

const LONGEST_LOOKUP = 30 * SECOND;
const SIGNATURE_BYTES = 64;
const HEADER_BYTES = SIGNATURE_BYTES + 8;

const keyOf = (did: string): Buffer => Buffer.from(publicKeyToBytes(identityKeyOf(did)));

export function verifyItem(signature: Uint8Array, message: Uint8Array, key: Uint8Array): boolean {
  try {
    const jwk = { kty: 'OKP', crv: 'Ed25519', x: Buffer.from(key).toString('base64url') };
    return verify(null, message, createPublicKey({ key: jwk, format: 'jwk' }), signature);
  } catch {
    return false;
  }
}

async function packetOf(did: string, { sig, seq, v }: MutableItem): Promise<SignedPacket> {
  const sequence = Buffer.alloc(8);
  sequence.writeBigUInt64BE(BigInt(seq));
  return verifyPacket(did, Buffer.concat([sig, sequence, v]));
}

/** The library trusts the types in a datagram, and what it throws at a wrong one would end the process. */
function survivesBadDatagrams(socket: Socket): void {
  const listeners = socket.listeners('message');
  socket.removeAllListeners('message').on('message', (...datagram) => {
    try {
      for (const listener of listeners) listener(...datagram);
    } catch {
      // Anyone can send one, so it is not worth a line in the log.
    }
  });
}

/** A lookup that such a datagram broke off never calls back. */
function inTime<Result>(
  start: (done: (error: Error | null, result?: Result) => void) => void,
): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(
      () => reject(new Error('The DHT did not answer in time.')),
      LONGEST_LOOKUP,
    ).unref();
    start((error, result) => {
      clearTimeout(timer);
      if (error) reject(error);
      else resolve(result);
    });
  });
}

/** Sends nothing to any node but those of `bootstrap`, those that they name, and those that write to it. */
export async function joinMainline(
  { host, port, bootstrap }: MainlineOptions,
  onError: (error: Error) => void,
): Promise<Mainline> {
  // The library starts to send at once, which would bind an unbound socket to every interface.
  const socket = createSocket('udp4');
  await once(socket.bind(port, host), 'listening');
  const node = new Dht({ socket, bootstrap: bootstrap.length > 0 ? bootstrap : true, verify: verifyItem });
  node.on('error', onError);
  // The library missed this event, which starts its upkeep of the routing table.
  socket.emit('listening');
  survivesBadDatagrams(socket);

  async function get(did: string): Promise<SignedPacket | undefined> {
    const target = createHash('sha1').update(keyOf(did)).digest();
    const item = await inTime<Partial<MutableItem> | null>((done) =>
      node.get(target, { cache: false }, done),
    );
    return item ? packetOf(did, item as MutableItem).catch(() => undefined) : undefined;
  }

  return {
    get,
    async put(did, packet) {
      const body = Buffer.from(packet, 'base64url');
      const item = {
        k: keyOf(did),
        seq: Number(sequenceOf(packet)),
        sig: body.subarray(0, SIGNATURE_BYTES),
        v: body.subarray(HEADER_BYTES),
      };
      // A put succeeds if any one node takes it, even while the others hold a newer packet.
      const held = await get(did);
      if (held && isNewer(held, packet)) throw new Error('The DHT holds a newer document.');
      await inTime((done) => node.put(item, done)).catch((error: Error) => {
        // Some nodes answer 302, "too old", to the very packet that they hold.
        if (held !== packet) throw new Error(`The DHT did not take the packet: ${error.message}`);
      });
    },
    close: () => new Promise((resolve) => node.destroy(resolve)),
  };
}
