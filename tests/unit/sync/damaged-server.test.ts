// States that the stock server gets into by itself, since it neither locks a record nor changes it atomically.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { describe, expect, it, onTestFinished } from 'vitest';
import { cidOf } from '../../../lib/dwn/sdk/content-ids.ts';
import { encodeRequest, processMessage } from '../../../lib/sync/json-rpc.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { original } from '../dwn/originals.ts';
import { NOTES } from './device.ts';
import { eventually, methodOf, useWorld } from './world.ts';

const world = useWorld(startDwnServer);
const NOTE = { protocol: NOTES.protocol, protocolPath: 'note' };

describe('an edit that the server stores beside its delete', () => {
  /** The server checks an edit before it reads the data. So the data is held back until the delete is in. */
  async function sendAround({ did }, edit, text, sendDelete) {
    const headers = { 'dwn-request': encodeRequest('1', processMessage(did, edit)), expect: '100-continue' };
    const upload = request(world.server.url, { method: 'POST', headers });
    const replied = once(upload, 'response');
    await once(upload, 'continue');
    await sendDelete();
    upload.end(text);
    (await replied)[0].resume();
    await once(upload, 'close');
  }

  /** Leaves the laptop offline, holding the delete of a record that the server still serves. */
  async function raceUntilBothAreStored(laptop, options) {
    for (;;) {
      const record = await laptop.write('first', options);
      laptop.goOnline();
      await world.sync(laptop);
      laptop.goOffline();
      const edit = await laptop.edit(record, 'survivor');
      const message = await laptop.remove(record);
      await sendAround(laptop, edit, 'survivor', () =>
        laptop.dwnClient.send(world.server.url, laptop.did, { message }),
      );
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
