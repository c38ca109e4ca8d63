// Batches, transfers that resume and subscriptions that resume, between the wallet and `bearer-wallet serve`.
import { createHash, randomBytes } from 'node:crypto';
import { ProtocolsConfigure, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { bytesOf, cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { startTrafficMeter } from '../../support/traffic-meter.ts';
import { STORES, useServers } from '../server/support.ts';
import { PASSWORD } from '../vault/support.ts';
import { NOTES, startDevice } from './device.ts';
import { eventually } from './world.ts';

const world = useServers();
const NOTE = { protocol: NOTES.protocol, protocolPath: 'note' };
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');
const backedUp = (device) =>
  eventually(() => device.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });

describe.each(STORES)('on %s', (kind) => {
  let server;

  /** Behind a meter of its own. With `like`, it shares that device's identity. */
  async function device({ like, ...options } = {}) {
    server ??= await world.serve(await world.newStore(kind));
    const meter = await startTrafficMeter(server.url);
    const started = await startDevice({
      relayUrl: world.relay.url,
      servers: [meter.url],
      phrase: like?.phrase,
      ...options,
    });
    onTestFinished(async () => {
      const logged = await started.loggedProblems();
      await started.stop();
      await meter.stop();
      expect(logged).toEqual([]);
    });
    return Object.assign(started, { meter });
  }

  async function pair() {
    const laptop = await device();
    const record = await laptop.write('first');
    await laptop.sync.syncNow();
    const phone = await device({ like: laptop });
    await phone.sync.syncNow();
    return { laptop, phone, record };
  }

  it('sends many records in few requests, parents first, and gives a new device the newest ones first', async () => {
    const laptop = await device();
    await laptop.sync.syncNow();
    laptop.meter.cut();
    await laptop.install();
    const notes = await Promise.all(Array.from({ length: 510 }, (_, at) => laptop.write(`note ${at}`, NOTE)));
    const inside = { ...NOTE, protocolPath: 'note/comment', parentContextId: notes[0].contextId };
    const attachment = await laptop.write('x'.repeat(100_000), inside);
    await laptop.edit(notes[1], 'edited');
    await laptop.remove(notes[2]);
    const calls = vi.spyOn(laptop.dwnClient, 'call');
    laptop.meter.reconnect();
    const traffic = await laptop.meter.during(() => backedUp(laptop));
    expect(calls.mock.calls.filter(([, { method }]) => method === 'sync.push').length).toBeLessThan(8);
    // Nothing comes back as an event.
    expect(traffic.down).toBeLessThan(traffic.up / 5);
    expect(await laptop.cidsOn(server.url)).toEqual((await laptop.replica.cids(laptop.did)).sort());

    const phone = await device({ like: laptop });
    await backedUp(phone);
    expect(await phone.texts()).toEqual(await laptop.texts());
    const order = (await phone.replica.since(phone.did, 0)).map(({ message }) => message.recordId);
    expect(order.indexOf(notes.at(-1).recordId)).toBeLessThan(60);
    expect(order.at(-1)).toBe(attachment.recordId);
  }, 120_000);

  it('syncs tags that no header could hold, empty data, and an edit that keeps large data without sending it', async () => {
    const { laptop, phone } = await pair();
    const tags = Object.fromEntries(Array.from({ length: 9 }, (_, at) => [`tag${at}`, '語'.repeat(2000)]));
    await laptop.write('tagged', { tags });
    await laptop.write('');
    const large = await laptop.write('x'.repeat(600_000));
    await eventually(async () => Object.keys(await phone.texts())).toHaveLength(4);
    await backedUp(laptop);
    const down = await phone.meter.during(async () => {
      const up = await laptop.meter.during(async () => {
        await laptop.edit(large, undefined, { tags: { seen: true } });
        await eventually(() => phone.replica.find(phone.did, { tags: { seen: true } })).toHaveLength(1);
      });
      expect(up.total).toBeLessThan(20_000);
    });
    expect(down.total).toBeLessThan(20_000);
    expect(await phone.texts()).toEqual(await laptop.texts());
  });

  it.each(['edit', 'delete'])(
    'has the server refuse a blind %s, from a locked wallet too, and shows the conflict',
    async (change) => {
      const { laptop, phone, record } = await pair();
      phone.meter.cut();
      await laptop.edit(record, 'mine');
      await laptop.sync.syncNow();
      await (change === 'edit' ? phone.edit(record, 'theirs') : phone.remove(record));
      await phone.vault.lock();
      const calls = vi.spyOn(phone.dwnClient, 'call');
      phone.meter.reconnect();
      await eventually(() =>
        calls.mock.settledResults.map(({ value }) => value?.statuses?.[0].code),
      ).toContain(412);
      expect(await laptop.textsOn(server.url)).toEqual({ [record.recordId]: 'mine' });

      await phone.vault.unlock(PASSWORD);
      await eventually(laptop.texts).toEqual(change === 'edit' ? { [record.recordId]: 'theirs' } : {});
      expect(await phone.lostTexts()).toEqual(['mine']);
    },
  );

  it('shows the conflict when the other edit lands between its last pull and its push', async () => {
    const { laptop, phone, record } = await pair();
    phone.meter.hold();
    const theirs = await laptop.edit(record, 'unseen');
    await laptop.sync.syncNow();
    const later = new Date(Date.parse(theirs.descriptor.messageTimestamp) + 1000)
      .toISOString()
      .replace('Z', '000Z');
    await phone.edit(record, 'newer', { messageTimestamp: later });
    phone.meter.release();
    await eventually(laptop.texts).toEqual({ [record.recordId]: 'newer' });
    expect(await phone.lostTexts()).toEqual(['unseen']);
  });

  it('goes on with a large record where it was cut off, both ways, in the next worker', async () => {
    const { laptop, phone } = await pair();
    const data = new Uint8Array(randomBytes(20_000_000));
    phone.meter.cut();
    async function resumed(one, direction, start) {
      const traffic = await one.meter.during(async () => {
        const isCut = one.meter.cutAt(direction, data.length * 0.9);
        await start();
        await isCut;
        one.restartWorker();
        one.meter.reconnect();
        await backedUp(one);
      });
      expect(traffic[direction]).toBeGreaterThan(data.length);
      expect(traffic[direction]).toBeLessThan(data.length * 1.25);
    }
    await resumed(laptop, 'up', () => laptop.write(data, { dataFormat: 'video/mp4' }));
    await resumed(phone, 'down', phone.meter.reconnect);
    const [stored] = await phone.replica.find(phone.did, { dataFormat: 'video/mp4' });
    expect(digest(await bytesOf(stored.data))).toBe(digest(data));
    expect(await phone.db.syncPieces.count()).toBe(0);
  }, 120_000);

  it('ends a first sync that a stop broke off, and does not call it backed up meanwhile', async () => {
    const laptop = await device();
    await Promise.all(Array.from({ length: 12 }, (_, at) => laptop.write(String(at % 10).repeat(20_000))));
    await laptop.sync.syncNow();
    const phone = await device({ like: laptop, servers: [] });
    const isCut = phone.meter.cutAt('down', 100_000);
    await phone.sync.servers.add({ did: phone.did, server: phone.meter.url });
    await isCut;
    await eventually(() => phone.sync.status()).toMatchObject([{ connection: 'offline', toFetch: 12 }]);
    phone.restartWorker();
    await eventually(() => phone.sync.status()).toMatchObject([{ connection: 'offline', isFirstSync: true }]);
    phone.meter.reconnect();
    await backedUp(phone);
    expect(await phone.texts()).toEqual(await laptop.texts());
  });

  it('takes a new record to the other device with no read of it on the way, and no request', async () => {
    const { laptop, phone } = await pair();
    const detours = [vi.spyOn(laptop.replica, 'readMany'), vi.spyOn(phone.dwnClient, 'call')];
    // A write that meets a pass of sync takes the usual way, so it may take a few to see one that does not.
    await eventually(async () => {
      for (const detour of detours) detour.mockClear();
      const record = await laptop.write('second');
      await eventually(phone.texts).toHaveProperty([record.recordId], 'second');
      await eventually(() => laptop.stateOf(record)).toBe('backedUp');
      return detours.map(({ mock }) => mock.calls.length);
    }).toEqual([0, 0]);
  });

  it('sees no problem in an event for a record that it holds, and that its newer rules would refuse', async () => {
    const laptop = await device();
    await laptop.install();
    await laptop.sync.syncNow();
    const { did, replica, signer } = laptop;
    const data = new TextEncoder().encode('held');
    const { message } = await RecordsWrite.create({ ...NOTE, data, dataFormat: 'text/plain', signer });
    const definition = { ...NOTES, types: { ...NOTES.types, note: { dataFormats: ['image/png'] } } };
    const rules = await ProtocolsConfigure.create({ definition, signer });
    // As if they had come from this server, so that neither is sent to it.
    await replica.applyPulled(did, [{ message, data }, { message: rules.message }], {
      source: laptop.meter.url,
    });
    const applied = vi.spyOn(replica, 'applyPulled');
    await laptop.dwnClient.send(server.url, did, { message, data });
    await eventually(() => applied.mock.settledResults[0]?.value).toMatchObject([{ code: 400 }]);
    const later = await RecordsWrite.create({ data, dataFormat: 'text/plain', signer });
    await laptop.dwnClient.send(server.url, did, { message: later.message, data });
    // Events are handled in order.
    await eventually(laptop.texts).toHaveProperty([later.message.recordId]);
    expect((await laptop.db.syncInbox.toArray()).map(({ cid }) => cid)).not.toContain(cidOf(message));
  });

  it('asks nothing while idle, and still moves its cursor with each change', async () => {
    const { laptop, phone } = await pair();
    await laptop.write('second');
    await laptop.sync.syncNow();
    const end = (await laptop.replica.cids(laptop.did)).at(-1);
    await eventually(async () => (await phone.db.syncLinks.toArray())[0].cursor.messageCid).toBe(end);
    await eventually(async () => Object.values(await phone.texts())).toContain('second');
    await backedUp(phone);
    const pulledAt = async () => (await phone.db.syncLinks.toArray())[0].pullSince;
    const since = Date.now();
    const traffic = await phone.meter.during(() =>
      eventually(async () => {
        await phone.platform.ring('sync');
        return pulledAt();
      }).toBeGreaterThan(since),
    );
    expect(traffic.total).toBe(0);
  });
});
