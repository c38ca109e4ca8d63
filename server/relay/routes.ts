// The HTTP interface of a pkarr relay: design/relays.md in pubky/pkarr.
import type { Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { identityKeyOf } from '../../lib/protocols/did/dht/identifier.ts';
import {
  MAX_BODY_BYTES,
  recordsOf,
  type SignedPacket,
  verifyPacket,
} from '../../lib/protocols/did/dht/signed-packet.ts';
import type { App } from '../module.ts';
import type { Directory } from './directory.ts';
import type { Packets } from './packets.ts';

/** Lookups share the relays' rate limits with republishing, and anyone may ask for one. */
const MAX_LOOKUPS = 16;
const PATH = '/:key{[a-z0-9]{52}}';

interface Relay {
  packets: Packets;
  directory: Directory;
  isWelcome(did: string): Promise<boolean>;
  onStored(did: string): void;
}

const didOf = (c: Context): string => `did:dht:${c.req.param('key')}`;

async function readPacket(c: Context): Promise<SignedPacket | undefined> {
  try {
    const packet = await verifyPacket(didOf(c), new Uint8Array(await c.req.arrayBuffer()));
    recordsOf(packet);
    return packet;
  } catch {
    return undefined;
  }
}

export function addRelayRoutes(app: App, { packets, directory, isWelcome, onStored }: Relay): void {
  app.on(['GET', 'PUT'], PATH, async (c, next) => {
    try {
      identityKeyOf(didOf(c));
    } catch {
      return c.text('The path is not a z-base-32 public key.', 400);
    }
    // Not 404, which would tell a wallet that the identity does not exist.
    return (await isWelcome(didOf(c))) ? next() : c.text('This private server relays only its members.', 403);
  });

  app.get(PATH, async (c) => {
    const isBusy = directory.lookupsUnderWay() >= MAX_LOOKUPS;
    const { packet, isConclusive } = isBusy
      ? { packet: await packets.get(didOf(c)), isConclusive: false }
      : await directory.find(didOf(c), c.req.query('policy') === 'NetworkOnly');
    if (packet) {
      return c.body(Buffer.from(packet, 'base64url'), 200, {
        'content-type': 'application/pkarr.org/relays#payload',
        'cache-control': 'public, max-age=30',
      });
    }
    if (isBusy) return c.text('Too many lookups are under way.', 429, { 'retry-after': '1' });
    if (isConclusive) return c.text('No packet was found for this key.', 404);
    return c.text('No packet is kept here, and no relay answered.', 502);
  });

  const tooLarge = (c: Context): Response => c.text(`A packet has at most ${MAX_BODY_BYTES} bytes.`, 413);
  app.put(PATH, bodyLimit({ maxSize: MAX_BODY_BYTES, onError: tooLarge }), async (c) => {
    const packet = await readPacket(c);
    if (!packet) return c.text('The body is not a DNS packet signed by this key.', 400);
    const expected = c.req.header('if-match')?.replaceAll('"', '');
    const verdict = await packets.keep(didOf(c), packet, { wasPut: true, expected });
    if (verdict === 'older') return c.text('A newer packet is stored.', 409);
    if (verdict === 'unexpected') return c.text('The stored packet is not the one that If-Match names.', 412);
    if (verdict === 'stored') onStored(didOf(c));
    return c.body(null, 204);
  });
}
