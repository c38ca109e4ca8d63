import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DidDht } from '@web5/dids';
import Dht from 'bittorrent-dht';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { didDhtDocument, suffixOf } from '../../../../lib/protocols/did/dht/identifier.ts';
import { askRelays, putPacket } from '../../../../lib/protocols/did/dht/relays.ts';
import { signPacket } from '../../../../lib/protocols/did/dht/signed-packet.ts';
import { withKey } from '../../../../lib/protocols/did/edit.ts';
import { startDidRelay } from '../../../../sandbox/did-relay.ts';
import { joinMainline, verifyItem } from '../../../../server/relay/mainline.ts';
import { createPackets, MAX_STRANGERS } from '../../../../server/relay/packets.ts';
import { openPostgres } from '../../../../server/store/postgres.ts';
import { openSqlite } from '../../../../server/store/sqlite.ts';
import { actor, createClock, dataOf, messagesBy, send } from '../../../support/dwn-messages.ts';
import { findPostgres, startPostgres } from '../../../support/postgres.ts';
import { startServe } from '../../../support/serve.ts';

const now = createClock();
const cleanups = [];
const until = (check) => vi.waitFor(check, { timeout: 30_000, interval: 100 });
let upstream;

const closing = (thing, close = () => thing.stop()) => cleanups.push(close) && thing;

beforeEach(async () => {
  upstream = closing(await startDidRelay());
});
afterEach(async () => {
  for (const cleanup of cleanups.splice(0).reverse()) await cleanup();
});

/** A did:dht. Its packets may list a second key, `device`. */
function identity(name) {
  const [root, device] = [actor(name), actor(`${name}'s device`)];
  const document = didDhtDocument(root.publicJwk);
  const did = document.id;
  const withDevice = withKey(document, {
    name: 'device',
    key: device.publicJwk,
    purposes: ['authentication'],
  });
  const writeWith = async ({ signer }, fragment, url) => {
    const by = messagesBy({ signer: { ...signer, keyId: `${did}#${fragment}` } }, now);
    return (await send(url, did, await by.write(dataOf(name, 20)))).status.code;
  };
  return {
    did,
    packet: (sequence, hasDevice) =>
      signPacket({ document: hasDevice ? withDevice : document }, BigInt(sequence), root.signer.sign),
    write: (url) => writeWith(root, '0', url),
    writeOnDevice: (url) => writeWith(device, 'device', url),
  };
}

function newStore(databaseUrl) {
  const dataDir = mkdtempSync(join(tmpdir(), 'bearer-relay-'));
  cleanups.push(() => rmSync(dataDir, { recursive: true }));
  const database = databaseUrl ? ['--database', databaseUrl] : [];
  return {
    serve: async (flags = [], relay = upstream) =>
      closing(await startServe({ relayUrls: [relay.url], dataDir, flags: [...database, ...flags] })),
    open() {
      const opened = databaseUrl ? openPostgres(databaseUrl) : openSqlite(join(dataDir, 'dwn.sqlite'));
      return closing(opened, () => opened.close());
    },
  };
}

const packetAt = async ({ url }, { did }) => (await askRelays([url], did)).packet;
const get = ({ url }, { did }, query = '') => fetch(`${url}/${suffixOf(did)}${query}`);
const put = async ({ url }, { did }, packet, headers) =>
  (await fetch(`${url}/${suffixOf(did)}`, { method: 'PUT', body: Buffer.from(packet, 'base64url'), headers }))
    .status;
const makeAllDue = (database) => database.writer.updateTable('dwn_packets').set({ publish_at: 0 }).execute();
const allPublished = (database) =>
  until(async () => {
    const soon = database.reader
      .selectFrom('dwn_packets')
      .select('did')
      .where('publish_at', '<', Date.now() + 1_800_000);
    expect(await soon.execute()).toEqual([]);
  });

test('it answers as a pkarr relay, to the stock library too', async () => {
  const server = await newStore().serve();
  const [ann, other] = [identity('ann'), identity('other')];
  expect((await (await fetch(`${server.url}/info`)).json()).didRelay).toEqual({
    serves: 'anyone',
    dht: false,
  });
  expect((await get(server, ann)).status).toBe(404);
  expect((await fetch(`${server.url}/${'l'.repeat(52)}`)).status).toBe(400);

  expect(await put(server, ann, await ann.packet(5))).toBe(204);
  expect(await put(server, ann, await ann.packet(5))).toBe(204);
  expect(await put(server, ann, await ann.packet(4))).toBe(409);
  expect(await put(server, ann, await ann.packet(6), { 'if-match': '4' })).toBe(412);
  expect(await put(server, ann, await ann.packet(6), { 'if-match': '5' })).toBe(204);
  expect(await put(server, ann, await other.packet(7))).toBe(400);
  expect(await put(server, ann, '')).toBe(400);
  expect(await put(server, ann, Buffer.alloc(1073).toString('base64url'))).toBe(413);
  const { headers } = await get(server, ann);
  expect(headers.get('content-type')).toBe('application/pkarr.org/relays#payload');
  expect(headers.get('access-control-allow-origin')).toBe('*');
  const preflight = await fetch(`${server.url}/${suffixOf(ann.did)}`, {
    method: 'OPTIONS',
    headers: { origin: 'https://app.example', 'access-control-request-method': 'PUT' },
  });
  expect(preflight.headers.get('access-control-allow-methods')).toContain('PUT');
  await until(async () => expect(await packetAt(upstream, ann)).toBe(await ann.packet(6)));

  // What it lacks it looks up, and it can be told to look again.
  await putPacket([upstream.url], other.did, await other.packet(1));
  expect(await packetAt(server, other)).toBe(await other.packet(1));
  await putPacket([upstream.url], other.did, await other.packet(2));
  await get(server, other, '?policy=NetworkOnly');
  expect(await packetAt(server, other)).toBe(await other.packet(2));

  const stock = await DidDht.create({ options: { gatewayUri: server.url } });
  expect((await DidDht.resolve(stock.uri, { gatewayUri: server.url })).didDocument?.id).toBe(stock.uri);

  await upstream.stop();
  expect((await get(server, identity('unknown'))).status).toBe(502);
  expect(await packetAt(server, ann)).toBe(await ann.packet(6));
});

test('tenants outlast the relays’ memory and a restart, and strangers do not', async () => {
  const store = newStore();
  let server = await store.serve();
  const [resolved, direct, stranger] = ['resolved', 'direct', 'stranger'].map(identity);
  await putPacket([upstream.url], resolved.did, await resolved.packet(1));
  for (const person of [direct, stranger]) await put(server, person, await person.packet(1));
  for (const person of [resolved, direct]) expect(await person.write(server.url)).toBe(202);
  const database = store.open();
  await allPublished(database);

  await server.stop();
  upstream.forgetAll();
  server = await store.serve();
  for (const person of [resolved, direct]) expect(await person.write(server.url)).toBe(202);
  await makeAllDue(database);
  for (const person of [resolved, direct]) {
    await until(async () => expect(await packetAt(upstream, person)).toBe(await person.packet(1)));
  }
  expect(await packetAt(upstream, stranger)).toBeUndefined();

  const packets = createPackets(database);
  const count = async () => (await database.reader.selectFrom('dwn_packets').select('did').execute()).length;
  await server.stop();
  await database.writer.updateTable('dwn_packets').set({ seen_at: 1 }).execute();
  await packets.trim();
  expect(await count()).toBe(2);
  for (let part = 0; part <= MAX_STRANGERS / 1000; part++) {
    const row = (_, at) => ({ did: `${part} ${at}`, seen_at: Date.now(), publish_at: 0, is_unsent: 0 });
    await database.writer
      .insertInto('dwn_packets')
      .values(Array.from({ length: 1000 }, row))
      .execute();
  }
  await packets.trim();
  expect(await count()).toBe(MAX_STRANGERS + 2);
  expect(await packets.get(direct.did)).toBe(await direct.packet(1));
});

test('a removed key stays removed', async () => {
  const store = newStore();
  const server = await store.serve();
  const [ann, ben, cay] = ['ann', 'ben', 'cay'].map(identity);
  for (const person of [ann, ben]) {
    await put(server, person, await person.packet(1, true));
    expect(await person.writeOnDevice(server.url)).toBe(202);
  }
  const database = store.open();
  await allPublished(database);

  await put(server, ann, await ann.packet(2));
  expect(await ann.writeOnDevice(server.url)).toBe(401);

  // Removed elsewhere: the server learns of it when it republishes, and from then on publishes that.
  await putPacket([upstream.url], ben.did, await ben.packet(2));
  await makeAllDue(database);
  await allPublished(database);
  await until(async () => expect(await ben.writeOnDevice(server.url)).toBe(401));
  expect(await packetAt(server, ben)).toBe(await ben.packet(2));

  // An old packet that is put here first does not hide the newer one on the relays.
  await putPacket([upstream.url], cay.did, await cay.packet(2));
  await put(server, cay, await cay.packet(1, true));
  expect(await cay.writeOnDevice(server.url)).toBe(401);
});

test('a private server relays only its members', async () => {
  const [member, stranger] = ['member', 'stranger'].map(identity);
  const server = await newStore().serve(['--allow', member.did]);
  await putPacket([upstream.url], stranger.did, await stranger.packet(1));
  expect((await (await fetch(`${server.url}/info`)).json()).didRelay.serves).toBe('members');
  expect(await put(server, stranger, await stranger.packet(2))).toBe(403);
  expect((await get(server, stranger)).status).toBe(403);
  expect(await put(server, member, await member.packet(1))).toBe(204);
  expect(await member.write(server.url)).toBe(202);
  expect(await packetAt(server, member)).toBe(await member.packet(1));
});

test.skipIf(!findPostgres())(
  'processes on one database share the packets, and publish each once',
  async () => {
    const store = newStore(closing(await startPostgres()).createDatabase());
    const servers = await Promise.all([store.serve(), store.serve()]);
    const people = ['a', 'b', 'c', 'd', 'e', 'f'].map(identity);
    for (const person of people) {
      await put(servers[0], person, await person.packet(1));
      expect(await person.write(servers[1].url)).toBe(202);
    }
    const database = store.open();
    await allPublished(database);
    const puts = [];
    upstream.server.on('request', ({ method, url }) => method === 'PUT' && puts.push(url.slice(1)));
    // One has no packet yet, as after an import. A process that starts looks it up.
    await createPackets(database).remove(people[0].did);
    await makeAllDue(database);
    await store.serve();
    await allPublished(database);
    expect(puts.sort()).toEqual(people.map(({ did }) => suffixOf(did)).sort());
    await createPackets(database).trim();
  },
);

/** A DHT of loopback nodes that know only each other. Returns the address to join through. */
async function startLoopbackDht(size) {
  let entry = '';
  for (let count = 0; count < size; count++) {
    const socket = createSocket('udp4');
    await once(socket.bind(0, '127.0.0.1'), 'listening');
    const node = new Dht({ socket, bootstrap: entry ? [entry] : false, verify: verifyItem });
    cleanups.push(() => new Promise((resolve) => node.destroy(resolve)));
    await once(node, 'ready');
    entry ||= `127.0.0.1:${socket.address().port}`;
  }
  return entry;
}

test('with --dht, two servers that share no relay find each other’s tenants', async () => {
  const entry = await startLoopbackDht(8);
  const flags = ['--dht', '--dht-listen', '127.0.0.1:0', '--dht-bootstrap', entry];
  const store = newStore();
  const [first, second] = await Promise.all([
    store.serve(flags),
    newStore().serve(flags, closing(await startDidRelay())),
  ]);
  const ann = identity('ann');
  await put(first, ann, await ann.packet(1));
  await allPublished(store.open());
  expect(await ann.write(second.url)).toBe(202);
  expect(await packetAt(second, ann)).toBe(await ann.packet(1));
  expect(await first.stop('SIGTERM')).toBe(0);
});

test('the DHT node repeats a put, refuses an old packet, and outlives a malformed datagram', async () => {
  const entry = await startLoopbackDht(4);
  const probe = createSocket('udp4');
  await once(probe.bind(0, '127.0.0.1'), 'listening');
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  const node = await joinMainline({ host: '127.0.0.1', port, bootstrap: [entry] }, expect.unreachable);
  cleanups.push(node.close);
  const ann = identity('ann');
  expect(await node.get(ann.did)).toBeUndefined();
  await node.put(ann.did, await ann.packet(2));
  await node.put(ann.did, await ann.packet(2));
  await expect(node.put(ann.did, await ann.packet(1))).rejects.toThrow('newer');

  const sender = createSocket('udp4');
  await once(sender.bind(0, '127.0.0.1'), 'listening');
  cleanups.push(() => sender.close());
  await new Promise((resolve) =>
    sender.send('d1:ad6:targeti5ee1:q9:find_node1:t2:aa1:y1:qe', port, '127.0.0.1', resolve),
  );
  expect(await node.get(ann.did)).toBe(await ann.packet(2));
});

test('an address without a port is refused at the start', async () => {
  const flags = ['--dht', '--dht-listen', '127.0.0.1:0', '--dht-bootstrap', '127.0.0.1'];
  await expect(newStore().serve(flags)).rejects.toThrow('--dht-bootstrap takes');
});
