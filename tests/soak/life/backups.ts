// Backup servers: moving between them, and whether they hold what a screen calls backed up.
import assert from 'node:assert/strict';
import { MessagesQuery, ProtocolsQuery, RecordsQuery } from '@tbd54566975/dwn-sdk-js';
import { cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { createDwnClient } from '../../../lib/protocols/dwn/wire/dwn-client.ts';

const client = createDwnClient(new AbortController().signal);

/** Asks the server itself, past the device's network. The device only signs. */
export async function askServer(device, did, server, Query, options = {}) {
  const { message } = await device.inside(async ({ identities }) =>
    Query.create({ ...options, signer: await identities.signer(did) }),
  );
  const { status, entries } = await client.send(server, did, { message });
  // It refuses an identity whose document is not published yet, and holds nothing of it.
  if (status.code === 401) return [];
  assert.equal(status.code, 200, `A server could not be asked: ${status.detail}`);
  return entries;
}

export function backups(life) {
  const { random, world } = life;
  const urls = world.servers.map(({ url }) => url);
  /** No server loses data here, so what it has shown once need not be asked again. */
  const proven = new Set();
  const moved = new Set();

  /** Another device may have replaced the message on the server, and this one not have heard yet. */
  async function holdsLater(device, did, server, cid, listed) {
    const { message } = (await device.inside(({ replica }) => replica.read(did, cid))) ?? {};
    if (!message) return true;
    const { interface: kind, definition, messageTimestamp, recordId = message.recordId } = message.descriptor;
    const [current] = await (kind === 'Protocols'
      ? askServer(device, did, server, ProtocolsQuery, { filter: { protocol: definition.protocol } })
      : askServer(device, did, server, RecordsQuery, { filter: { recordId } }));
    if (current) return current.descriptor.messageTimestamp >= messageTimestamp;
    if (kind === 'Protocols') return false;
    const { initialWrite } = await device.inside(({ replica }) => replica.latest(did, recordId));
    // A record whose first write is listed, and that a query does not find, was deleted.
    return listed.includes(cidOf(initialWrite));
  }

  async function requireHeld(device, did, server, cids, claim) {
    const unproven = cids.filter((cid) => !proven.has(`${server} ${cid}`));
    if (unproven.length === 0) return;
    const listed = await askServer(device, did, server, MessagesQuery);
    for (const cid of unproven) {
      assert.ok(
        listed.includes(cid) || (await holdsLater(device, did, server, cid, listed)),
        `${device.name} says "${claim}", but server ${urls.indexOf(server)} lacks a message of ${life.nameOf(did)}.`,
      );
      proven.add(`${server} ${cid}`);
    }
  }

  /** Each identity moves at most once. Two devices that each drop another server would leave it none. */
  async function moveServer(device) {
    const identity = random.pick((await device.page('identity.list')).filter(({ did }) => !moved.has(did)));
    if (!identity?.servers.length) return;
    const { did, servers } = identity;
    const [old, other] = [servers[0], urls.find((url) => url !== servers[0])];
    const how = servers.length > 1 ? 'drops' : random.pick(['adds to', 'leaves', 'leaves the dead']);
    moved.add(did);
    life.tell(`${how} server ${urls.indexOf(old)} of ${life.nameOf(did)}`);
    if (how === 'leaves the dead') life.takeDown(old);
    if (how === 'drops') await device.page('sync.removeServer', { did, server: old });
    else
      await device.page('sync.addServer', {
        did,
        server: other,
        replaces: how === 'adds to' ? undefined : old,
      });
    life.count('serverChanges');
  }

  async function syncNow(device) {
    await device.page('sync.now');
  }

  /** The claims are read before the truth, so that what arrives in between cannot make one look false. */
  async function checkClaims(device) {
    const before = await device.page('identity.list');
    const held = await device.inside(({ replica }) =>
      Promise.all(before.map(({ did }) => replica.cids(did))),
    );
    const { state } = await device.page('sync.summary');
    const rows = await device.page('sync.servers');
    const states = await device.inside(({ sync }) =>
      Promise.all(before.map(({ did }, index) => sync.statesOf(did, held[index]))),
    );
    const after = await device.page('identity.list');
    for (const [index, { did, servers }] of before.entries()) {
      if (String(after.find((identity) => identity.did === did)?.servers) !== String(servers)) continue;
      const safe = held[index].filter((_, at) => states[index][at] === 'backedUp');
      if (state === 'backedUp' || safe.length > 0)
        assert.ok(servers.length > 0, `${device.name} calls ${life.nameOf(did)} backed up, with no server.`);
      for (const server of servers) {
        const row = rows.find((each) => each.did === did)?.servers.find((each) => each.server === server);
        if (['backedUp', 'partlyBackedUp'].includes(state))
          await requireHeld(device, did, server, held[index], 'Everything is backed up');
        if (row?.isChecked && row.toSend + row.problemCount === 0)
          await requireHeld(device, did, server, held[index], 'Nothing to send');
        await requireHeld(device, did, server, safe, 'Backed up');
      }
      life.count('backupClaims', safe.length + Number(state === 'backedUp'));
    }
  }

  async function checkEnd(devices) {
    const serversOf = new Map();
    for (const device of devices) {
      for (const { did, servers } of await device.page('sync.servers')) {
        for (const status of servers) {
          const left = status.toSend + status.toFetch + status.problemCount;
          const isIdle = status.connection === 'live' && status.isChecked && !status.leavingFor && left === 0;
          assert.ok(isIdle, `A link of ${device.name} is not idle: ${JSON.stringify(status)}`);
        }
        const used = servers.map(({ server }) => urls.indexOf(server)).sort();
        const whose = `the servers of ${life.nameOf(did)}`;
        assert.ok(used.length > 0, `${device.name} has lost ${whose}.`);
        assert.equal(
          `${used}`,
          serversOf.get(did) ?? `${used}`,
          `${device.name} differs on ${whose}: ${used}.`,
        );
        serversOf.set(did, `${used}`);
      }
    }
  }

  return { steps: { moveServer, syncNow }, checkClaims, checkEnd };
}
