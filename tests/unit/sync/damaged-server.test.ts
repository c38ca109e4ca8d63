// States that the stock server gets into by itself, since it neither locks a record nor changes it atomically.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { bytesOf, cidOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { encodeRequest, processMessage } from '../../../lib/protocols/dwn/wire/json-rpc.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { original } from '../replica/originals.ts';
import { NOTES } from './device.ts';
import { eventually, methodOf, useWorld } from './world.ts';

const world = useWorld(startDwnServer);
const NOTE = { protocol: NOTES.protocol, protocolPath: 'note' };

/** The server checks an edit before it reads the data. So the data is held back until the rival is in. */
async function sendAround({ did, dwnClient }, edit, text, rival) {
  const headers = { 'dwn-request': encodeRequest('1', processMessage(did, edit)), expect: '100-continue' };
  const upload = request(world.server.url, { method: 'POST', headers });
  const replied = once(upload, 'response');
  await once(upload, 'continue');
  await dwnClient.send(world.server.url, did, rival);
  upload.end(text);
  (await replied)[0].resume();
  await once(upload, 'close');
}

describe('an edit that the server stores beside its delete', () => {
  /** Leaves the laptop offline, holding the delete of a record that the server still serves. */
  async function raceUntilBothAreStored(laptop, options) {
    for (;;) {
      const record = await laptop.write('first', options);
      laptop.goOnline();
      await world.sync(laptop);
      laptop.goOffline();
      const edit = await laptop.edit(record, 'survivor');
      const message = await laptop.remove(record);
      await sendAround(laptop, edit, 'survivor', { message });
      const held = await laptop.cidsOn(world.server.url);
      if (held.includes(cidOf(edit)) && held.includes(cidOf(message))) return record;
    }
  }

  it('is removed from a record outside any protocol', async () => {
    const laptop = await world.device();
    const { recordId } = await raceUntilBothAreStored(laptop);
    expect(await laptop.textsOn(world.server.url)).toEqual({ [recordId]: 'survivor' });
    laptop.goOnline();
    await eventually(() => laptop.textsOn(world.server.url)).toEqual({});
  });

  it('is removed where the protocol allows nothing inside the record, and left where it does', async () => {
    const laptop = await world.device();
    await laptop.install();
    const note = await raceUntilBothAreStored(laptop, NOTE);
    const parent = await laptop.write('parent', NOTE);
    await raceUntilBothAreStored(laptop, {
      ...NOTE,
      protocolPath: 'note/comment',
      parentContextId: parent.contextId,
    });
    laptop.goOnline();
    await world.sync(laptop);
    expect(await laptop.textsOn(world.server.url)).toEqual({
      [note.recordId]: 'survivor',
      [parent.recordId]: 'parent',
    });
    expect(await laptop.texts()).toEqual({ [parent.recordId]: 'parent' });
  });
});

describe('two edits that the server stores side by side', () => {
  const textOn = async (device, { recordId }) => (await device.textsOn(world.server.url))[recordId];

  /** Lets the device read, until it tries to write anything but `except`. No write gets past the proxy. */
  function tryToWrite(device, except) {
    return new Promise((resolve) =>
      device.proxy.setFaults((request) => {
        if (methodOf(request) !== 'RecordsWrite') return undefined;
        if (except && cidOf(request.message) === cidOf(except)) return 'drop';
        device.goOffline();
        resolve();
        return 'drop';
      }),
    );
  }

  /** Leaves both devices offline, the laptop with the older edit and the phone with the newer. */
  async function raceUntilBothAreStored(editNewer = (phone, record) => phone.edit(record, 'newer')) {
    const laptop = await world.device({ skew: -60_000 });
    const phone = await world.device({ like: laptop });
    for (;;) {
      const record = await laptop.write('first');
      for (const device of [laptop, phone]) {
        device.goOnline();
        await world.sync(device);
        device.goOffline();
      }
      const older = await laptop.edit(record, 'older');
      const newer = await editNewer(phone, record);
      await tryToWrite(phone);
      const { data } = await phone.replica.read(phone.did, cidOf(newer));
      await sendAround(laptop, older, 'older', { message: newer, data });
      if ((await textOn(laptop, record)).includes(' beside ')) return { laptop, phone, record, newer };
    }
  }

  it('become the newer one, which is no conflict for the device that made it', async () => {
    const { laptop, phone, record } = await raceUntilBothAreStored();
    phone.goOnline();
    await eventually(() => textOn(phone, record)).toBe('newer');
    laptop.goOnline();
    await world.sync(laptop, phone);
    for (const device of [laptop, phone]) expect((await device.texts())[record.recordId]).toBe('newer');
    expect(await laptop.lostTexts()).toContain('older');
    expect(await phone.lostTexts()).not.toContain('newer');
  });

  it('are mended without a conflict for an edit that was made from the newer one meanwhile', async () => {
    const { phone, record, newer } = await raceUntilBothAreStored();
    await tryToWrite(phone, newer);
    const tablet = await world.device({ like: phone });
    // A first sync may take the two in their order, and then only a comparison finds the older one left over.
    await world.sync(tablet, tablet);
    expect(await textOn(tablet, record)).toBe('newer');
    await phone.edit(record, 'newest');
    phone.goOnline();
    await world.sync(phone);
    expect(await textOn(phone, record)).toBe('newest');
    expect(await phone.lostTexts()).not.toContain('newer');
  });

  it('keep the newer one’s encryption and tags', async () => {
    const { laptop, phone, record, newer } = await raceUntilBothAreStored(async (device, first) => {
      const plaintext = new TextEncoder().encode('secret');
      const sealed = await device.encryption.encrypt(device.did, { dataFormat: 'text/plain' }, plaintext);
      const data = await bytesOf(sealed.ciphertext);
      const { message } = await RecordsWrite.create({
        ...{ data, dataFormat: 'text/plain', tags: { shelf: 'top' }, signer: device.signer },
        ...{ recordId: first.recordId, dateCreated: first.descriptor.dateCreated },
        messageTimestamp: new Date().toISOString().replace('Z', '000Z'),
        encryptionInput: sealed.encryptionInput,
      });
      await device.replica.process(device.did, { message, data });
      return message;
    });
    phone.goOnline();
    await eventually(() => textOn(phone, record)).not.toContain(' beside ');
    laptop.goOnline();
    await world.sync(laptop);
    const [{ cid, message, data }] = await laptop.replica.find(laptop.did, { recordId: record.recordId });
    expect(cid).not.toBe(cidOf(newer));
    expect(message.descriptor.tags).toEqual({ shelf: 'top' });
    const plaintext = await laptop.encryption.decrypt(laptop.did, message, data);
    expect(new TextDecoder().decode(await bytesOf(plaintext))).toBe('secret');
  });
});

/** A server whose store can be put into a state that a crash leaves. */
async function startCrashingServer() {
  const dataDir = mkdtempSync(join(tmpdir(), 'bearer-crash-'));
  const start = (port) => startDwnServer({ relayUrls: [world.relay.url], dataDir, port });
  let server = await start();
  onTestFinished(() => server.stop().then(() => rmSync(dataDir, { recursive: true })));
  return {
    url: server.url,
    async crash(damage) {
      await server.stop();
      const { MessageStoreLevel } = await original('store/message-store-level.js');
      const store = new MessageStoreLevel({
        blockstoreLocation: join(dataDir, 'data/MESSAGESTORE'),
        indexLocation: join(dataDir, 'data/INDEX'),
      });
      await store.open();
      await damage(store);
      await store.close();
      server = await start(server.port);
    },
  };
}

describe('a version that a crash leaves beside its delete', () => {
  /** The server stores a delete and then takes the version before it away. This stops between the two. */
  async function crashDuringDelete(server, device, version, text) {
    const isDelete = (request) => methodOf(request) === 'RecordsDelete';
    const isStored = () => device.proxy.requests.some((sent) => isDelete(sent) && sent.status === 202);
    device.proxy.setFaults((request) => (isStored() ? 'drop' : isDelete(request) ? 'stallReply' : undefined));
    await eventually(isStored).toBe(true);
    device.goOffline();
    const indexes = await (await RecordsWrite.parse(version)).constructIndexes(true);
    await server.crash(async (store) => {
      await store.delete(device.did, cidOf(version));
      await store.put(
        device.did,
        { ...version, encodedData: Buffer.from(text).toString('base64url') },
        indexes,
      );
    });
    expect(await device.textsOn(server.url)).toEqual({ [version.recordId]: text });
  }

  it('is removed, though the server lists the delete', async () => {
    const server = await startCrashingServer();
    const laptop = await world.device({ server });
    const record = await laptop.write('first');
    await world.sync(laptop);
    laptop.goOffline();
    await laptop.remove(record);
    await crashDuringDelete(server, laptop, record, 'first');
    laptop.restartWorker();
    laptop.goOnline();
    await world.sync(laptop);
    expect(await laptop.textsOn(server.url)).toEqual({});
  });

  it('is removed where the delete was signed to overrule a later edit', async () => {
    const server = await startCrashingServer();
    const laptop = await world.device({ server });
    const phone = await world.device({ server, like: laptop, skew: 60_000 });
    const record = await laptop.write('first');
    await world.sync(laptop, phone);
    laptop.goOffline();
    await laptop.remove(record);
    const edit = await phone.edit(record, 'later');
    await world.sync(phone);
    phone.goOffline();
    await crashDuringDelete(server, laptop, edit, 'later');
    laptop.goOnline();
    await world.sync(laptop);
    expect(await laptop.textsOn(server.url)).toEqual({});
    phone.goOnline();
    await world.sync(phone);
    expect(await phone.texts()).toEqual({});
    expect(await laptop.lostTexts()).toEqual(['later']);
  });
});

it('restores all other records from a server that a crash left without one first write', async () => {
  const server = await startCrashingServer();
  const laptop = await world.device({ server });
  const damaged = await laptop.write('first');
  await laptop.edit(damaged, 'edited');
  for (let number = 0; number < 10; number++) await laptop.write(`note ${number}`);
  await world.sync(laptop);
  laptop.goOffline();

  // An edit deletes the first write and then stores it again. This is the state between the two.
  await server.crash((store) => store.delete(laptop.did, cidOf(damaged)));

  const phone = await world.device({ like: laptop, server });
  await world.sync(phone);
  const { [damaged.recordId]: _, ...others } = await laptop.texts();
  expect(await phone.texts()).toEqual(others);
  const [{ problems }] = await phone.sync.status();
  expect(problems).toMatchObject([{ reason: expect.stringContaining('first version is missing') }]);
});
