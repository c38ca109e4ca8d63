import { Message, PermissionsProtocol, RecordsDelete, RecordsWrite, Time } from '@tbd54566975/dwn-sdk-js';
import { expect, it } from 'vitest';
import { PASSWORD } from '../vault/support.ts';
import { NOTES } from './device.ts';
import { eventually, methodOf } from './world.ts';

const NOTE = { protocol: NOTES.protocol, protocolPath: 'note' };
const commentOn = ({ contextId }) => ({ ...NOTE, protocolPath: 'note/comment', parentContextId: contextId });
const sent = (device, method) => device.proxy.requests.filter((request) => methodOf(request) === method);

export function exchangeScenarios(world) {
  it('brings writes, edits and deletes live, without polling and without pushing them back', async () => {
    const { laptop, phone, record } = await world.pair();
    const queries = sent(phone, 'MessagesQuery').length;
    await laptop.edit(record, 'edited');
    const other = await laptop.write('second');
    await eventually(phone.texts).toEqual({ [record.recordId]: 'edited', [other.recordId]: 'second' });
    await laptop.remove(record);
    await eventually(phone.texts).toEqual({ [other.recordId]: 'second' });
    expect(sent(phone, 'MessagesQuery')).toHaveLength(queries);
    await world.sync(phone);
    expect([...sent(phone, 'RecordsWrite'), ...sent(phone, 'RecordsDelete')]).toEqual([]);
  });

  it('sends an offline write, two edits and a delete', async () => {
    const laptop = await world.device();
    await world.sync(laptop);
    laptop.goOffline();
    const [gone, kept] = [await laptop.write('gone'), await laptop.write('kept')];
    for (const text of ['edit 1', 'edit 2'])
      for (const record of [gone, kept]) await laptop.edit(record, text);
    const deletion = await laptop.remove(gone);
    await expect(laptop.sync.syncNow()).rejects.toThrow(
      `${new URL(laptop.proxy.url).host} could not be reached`,
    );
    expect(await laptop.sync.summary()).toEqual({ state: 'offline', waiting: 4 });
    expect(await laptop.stateOf(deletion)).toBe('waiting');

    laptop.restartWorker();
    await eventually(() => laptop.sync.summary()).toEqual({ state: 'offline', waiting: 4 });
    laptop.goOnline();
    await eventually(() => laptop.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
    expect(await laptop.stateOf(deletion)).toBe('backedUp');
    expect(await laptop.cidsOn(world.server.url)).toEqual((await laptop.replica.cids(laptop.did)).sort());
    const phone = await world.device({ like: laptop });
    await world.sync(phone);
    expect(await phone.texts()).toEqual({ [kept.recordId]: 'edit 2' });
    expect(await laptop.lostTexts()).toEqual([]);
  });

  it('catches up from a cursor whose own message was deleted', async () => {
    const { laptop, phone, record } = await world.pair();
    const cid = await Message.getCid(await laptop.edit(record, 'edited'));
    await world.sync(laptop, phone);
    expect((await phone.db.syncLinks.toArray())[0].cursor.messageCid).toBe(cid);
    // An outage that the wallet notices ends in a comparison, which uses no cursor.
    phone.proxy.muteSockets();
    await laptop.remove(record);
    const later = await laptop.write('later');
    await world.sync(laptop);
    expect(await laptop.cidsOn(world.server.url)).not.toContain(cid);

    phone.proxy.requests.length = 0;
    await phone.platform.ring('sync');
    await eventually(() => sent(phone, 'MessagesQuery')).not.toEqual([]);
    expect(sent(phone, 'MessagesQuery')[0].message.descriptor.cursor.messageCid).toBe(cid);
    await eventually(async () => (await phone.db.syncLinks.toArray())[0].cursor.messageCid).not.toBe(cid);
    expect(await phone.db.syncInbox.count()).toBe(2);
    phone.proxy.cut();
    await eventually(phone.texts).toEqual({ [later.recordId]: 'later' });
  });

  it('fills a new device by the page', async () => {
    const laptop = await world.device();
    await laptop.install();
    for (let count = 0; count < 12; count++) {
      const note = await laptop.write(`note ${count}`, NOTE);
      if (count % 4 === 0) await laptop.write('comment', commentOn(await laptop.edit(note, 'edited')));
    }
    await world.sync(laptop);
    const phone = await world.device({ like: laptop });
    await world.sync(phone);
    expect(await phone.texts()).toEqual(await laptop.texts());
    expect(Object.keys(await phone.texts())).toHaveLength(15);
    expect(sent(phone, 'RecordsQuery')).toHaveLength(1);
    expect(sent(phone, 'MessagesRead')).toEqual([]);
  });

  it('lets a message wait for a parent that comes after it, in both directions', async () => {
    const laptop = await world.device();
    laptop.goOffline();
    await laptop.install();
    const note = await laptop.write('note', NOTE);
    await laptop.write('comment', commentOn(note));
    // Both now come after the messages that need them.
    await laptop.edit(note, 'edited');
    await laptop.install({ ...NOTES, published: false });
    laptop.goOnline();
    await world.sync(laptop);
    expect(sent(laptop, 'RecordsWrite').map(({ status }) => status)).toContain(400);
    await laptop.install();
    await world.sync(laptop);

    const phone = await world.device({ like: laptop });
    await world.sync(phone);
    expect(Object.values(await phone.texts()).sort()).toEqual(['comment', 'edited']);
    expect(await phone.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
  });

  it('lets a pulled message wait for its protocol, parent, role or grant', async () => {
    const [laptop, friend] = [await world.device(), await world.device({ servers: [] })];
    const $actions = [{ role: 'member', can: ['create'] }];
    const structure = { member: { $role: true }, note: { $actions, comment: {} } };
    await laptop.install({ ...NOTES, types: { ...NOTES.types, member: {} }, structure });
    const note = await laptop.write('note', NOTE);
    await laptop.write('role', { ...NOTE, protocolPath: 'member', recipient: friend.did });
    const { recordsWrite: grant, permissionGrantBytes } = await PermissionsProtocol.createGrant({
      signer: laptop.signer,
      grantedTo: friend.did,
      dateExpires: Time.createOffsetTimestamp({ seconds: 3600 }),
      scope: { interface: 'Records', method: 'Write', protocol: NOTES.protocol },
    });
    await laptop.replica.process(laptop.did, { message: grant.message, data: permissionGrantBytes });
    await world.sync(laptop);

    // The phone hears of new messages, and cannot list the old ones.
    const proxy = await world.proxy();
    proxy.setFaults((request) => (methodOf(request) === 'MessagesQuery' ? 'stall' : undefined));
    const phone = await world.device({ like: laptop, servers: [proxy.url], timings: { request: 1e7 } });
    await eventually(() => phone.sync.status()).toMatchObject([{ connection: 'live' }]);
    await laptop.write('needs its protocol', NOTE);
    await laptop.write('needs its parent', commentOn(note));
    for (const basis of [{ protocolRole: 'member' }, { permissionGrantId: grant.message.recordId }]) {
      const data = new TextEncoder().encode(`needs its ${Object.keys(basis)}`);
      const write = { ...NOTE, ...basis, data, dataFormat: 'text/plain', signer: friend.signer };
      const { message } = await RecordsWrite.create(write);
      await friend.dwnClient.send(world.server.url, laptop.did, { message, data });
    }
    await eventually(() => phone.sync.status()).toMatchObject([{ toFetch: 4, problemCount: 0 }]);
    expect(await phone.texts()).toEqual({});

    proxy.setFaults();
    proxy.cut();
    await eventually(async () => Object.keys(await phone.texts())).toHaveLength(6);
    await eventually(() => phone.sync.summary()).toEqual({ state: 'backedUp', waiting: 0 });
  });

  it('serves every identity through one socket', async () => {
    const laptop = await world.device();
    await laptop.identities.create({ name: 'Work', method: 'jwk', servers: [laptop.proxy.url] });
    await eventually(() => laptop.sync.status()).toMatchObject([
      { connection: 'live' },
      { connection: 'live' },
    ]);
    expect(laptop.proxy.requests.filter(({ isSocket }) => isSocket)).toHaveLength(1);
  });

  it('restores the comments of a deleted note', async () => {
    const laptop = await world.device();
    await laptop.install();
    const note = await laptop.write('note', NOTE);
    const comment = await laptop.write('comment', commentOn(note));
    await world.sync(laptop);
    await laptop.remove(note);
    await world.sync(laptop);
    const phone = await world.device({ like: laptop });
    await world.sync(phone);
    expect(await phone.texts()).toEqual({ [comment.recordId]: 'comment' });
  });

  it('pushes a grant, and pulls what the app that holds it does on the server', async () => {
    const [laptop, app] = [await world.device(), await world.device({ servers: [] })];
    await laptop.install();
    const grants = {};
    for (const method of ['Write', 'Delete']) {
      const grant = await PermissionsProtocol.createGrant({
        signer: laptop.signer,
        grantedTo: app.did,
        delegated: true,
        dateExpires: Time.createOffsetTimestamp({ seconds: 3600 }),
        scope: { interface: 'Records', method, protocol: NOTES.protocol },
      });
      await laptop.replica.process(laptop.did, {
        message: grant.recordsWrite.message,
        data: grant.permissionGrantBytes,
      });
      grants[method] = { signer: app.signer, delegatedGrant: grant.dataEncodedMessage };
    }
    await world.sync(laptop);
    const data = new TextEncoder().encode('from the app');
    const { message } = await RecordsWrite.create({
      ...NOTE,
      ...grants.Write,
      data,
      dataFormat: 'text/plain',
    });
    await app.dwnClient.send(world.server.url, laptop.did, { message, data });
    await eventually(laptop.texts).toEqual({ [message.recordId]: 'from the app' });

    laptop.goOffline();
    const deletion = await RecordsDelete.create({ recordId: message.recordId, ...grants.Delete });
    await app.dwnClient.send(world.server.url, laptop.did, { message: deletion.message });
    await laptop.edit(message, 'too late');
    laptop.goOnline();
    await world.sync(laptop);
    expect([await laptop.texts(), await laptop.lostTexts()]).toEqual([{}, ['too late']]);
  });

  it('pushes while locked, and pulls again at unlock', async () => {
    const { laptop, phone, record } = await world.pair();
    phone.goOffline();
    await phone.edit(record, 'signed before the lock');
    await phone.vault.lock();
    phone.goOnline();
    await eventually(laptop.texts).toEqual({ [record.recordId]: 'signed before the lock' });
    const other = await laptop.write('made meanwhile');
    await world.sync(laptop);
    await expect(phone.sync.syncNow()).rejects.toMatchObject({ code: 'locked' });
    expect(await phone.texts()).not.toHaveProperty(other.recordId);
    await phone.vault.unlock(PASSWORD);
    await eventually(phone.texts).toHaveProperty(other.recordId);
  });

  it('waits for a new identity to be published, and refuses nothing meanwhile', async () => {
    const relay = await world.proxy(world.relay);
    relay.setFaults(() => 500);
    // Our own server is a relay too, under a path that is the identity's key.
    const server = await world.proxy();
    server.setFaults(({ path }) => (/^\/\w{52}\b/.test(path) ? 500 : undefined));
    const laptop = await world.device({ method: 'dht', relayUrl: relay.url, server });
    const record = await laptop.write('early');
    await expect(laptop.sync.syncNow()).rejects.toThrow('cannot look this identity up yet');
    expect(await laptop.stateOf(record)).toBe('waiting');
    relay.setFaults();
    await laptop.identities.publishNow(laptop.did);
    await eventually(() => laptop.stateOf(record)).toBe('backedUp');
  });
}
