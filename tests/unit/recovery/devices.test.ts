// Identities across the devices of one phrase: whole wallets in Node, the sandbox's relay and the stock server.
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { readPages, signPages } from '../../../lib/features/recovery/directory/on-relays.ts';
import { LIST_COLLECTION, listEntrySchema } from '../../../lib/features/recovery/list-entry.ts';
import { putPacket } from '../../../lib/protocols/did/dht/relays.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { startFaultProxy } from '../../../sandbox/fault-proxy.ts';
import { PASSWORD } from '../vault/support.ts';
import { deadAddress, publishCounted, readNote, saveBackup, setUpDevice, writeNote } from './support.ts';

const PICTURE = 'data:image/png;base64,AAAA';
const eventually = (check) => vi.waitFor(check, { timeout: 45_000, interval: 50 });

let relay;
let dwn;
const devices = [];

beforeAll(async () => {
  relay = await startDidRelay();
  dwn = await startDwnServer({ relayUrls: [relay.url] });
});
afterEach(() => {
  for (const { stop } of devices.splice(0)) stop();
});
afterAll(() => Promise.all([dwn.stop(), relay.stop()]));

async function device(choices) {
  devices.push(await setUpDevice({ relays: [relay.url], ...choices }));
  return devices.at(-1);
}

async function backUp(...wallets) {
  for (const { identities, recovery, sync } of wallets) {
    for (const { did } of await identities.list()) await identities.publishNow(did);
    await sync.syncNow();
    await recovery.identityList.reconcile();
    await recovery.directory.publishNow();
    await sync.syncNow();
  }
}

const didsOn = async ({ identities }) => (await identities.list()).map(({ did }) => did).sort();
const namesOn = async ({ identities }) => (await identities.list()).map(({ name }) => name).sort();
const remove = (wallet, did, from) => wallet.page('identity.remove', { did, from, password: PASSWORD });

async function twoDevices(options) {
  const laptop = await device({ server: dwn.url });
  const { did } = await laptop.identities.create({ name: 'Work', ...options });
  await backUp(laptop);
  const desktop = await device({ phrase: laptop.phrase });
  await eventually(async () => expect(await namesOn(desktop)).toEqual(['Home', 'Work']));
  await backUp(desktop);
  return { laptop, desktop, did };
}

describe('with no server', () => {
  it('the phrase brings back what the wallet says it does, from two devices that never met', async () => {
    const laptop = await device({});
    await backUp(laptop);
    const desktop = await device({ phrase: laptop.phrase });
    const made = [
      await laptop.identities.create({ name: 'Work' }),
      await laptop.identities.create({ name: 'Forum', method: 'jwk', curve: 'P-256' }),
      await desktop.identities.create({ name: 'Club', method: 'key', curve: 'secp256k1' }),
    ];
    const gone = await laptop.identities.create({ name: 'Gone' });
    await backUp(laptop);
    expect(await laptop.page('backup.previewRemoval', gone)).toMatchObject({
      reachesOtherDevices: false,
      unsentChanges: 0,
    });
    await remove(laptop, gone.did, 'allDevices');
    await backUp(laptop, desktop);
    const web = await laptop.identities.create({
      name: 'Site',
      method: 'web',
      webAddress: await deadAddress(),
    });
    const claim = ({ did }) => laptop.page('backup.recoverability', { did });
    expect([await claim(made[1]), await claim(web)]).toEqual([
      { byPhrase: 'whilePublished' },
      { byPhrase: 'no' },
    ]);
    const counted = await publishCounted(laptop, Math.max(...made.map((one) => one.derivationIndex)) + 2);

    const restored = await device({ phrase: laptop.phrase });
    const expected = [await laptop.identities.didAt(0), counted, ...made.map(({ did }) => did)];
    expect(await didsOn(restored)).toEqual(expected.sort());

    await saveBackup(laptop);
    const later = await laptop.identities.create({ name: 'Later', method: 'jwk' });
    expect([(await claim(web)).inFileOf, (await claim(later)).inFileOf]).toEqual([
      expect.any(Number),
      undefined,
    ]);
  });

  it('the directory goes on over several pages', async () => {
    const { vault } = await device({});
    const entries = Array.from({ length: 240 }, (_, count) => (2 ** 31 - 1 - count) * 256 + (count % 9));
    for (const { did, packet } of await signPages(vault, entries, []))
      await putPacket([relay.url], did, packet);
    expect((await readPages(vault, [relay.url])).flatMap((page) => page.entries)).toEqual(entries);
  });
});

describe('edits made apart', () => {
  it('a rename, a picture and a choice of servers all stay', async () => {
    const { laptop, desktop, did } = await twoDevices({ method: 'jwk' });
    await laptop.recovery.identityList.paused(async () => {
      await desktop.identities.setProfile(did, { picture: PICTURE });
      await desktop.identities.setServers(did, []);
      await backUp(desktop);
      await laptop.identities.setProfile(did, { name: 'Office' });
    });
    for (const { identities } of [laptop, desktop]) {
      await eventually(async () =>
        expect(await identities.get(did)).toMatchObject({ name: 'Office', picture: PICTURE, servers: [] }),
      );
    }
  });

  it('a rename by version 0.1.0 keeps a picture that it had not seen, and its removal of one counts', async () => {
    const { identities, recovery, privateRecords } = await device({});
    const { did } = await identities.active();
    await recovery.identityList.reconcile();
    const before = await identities.snapshot(did);
    await identities.setProfile(did, { picture: PICTURE });
    await recovery.identityList.reconcile();
    const entries = privateRecords.collection(LIST_COLLECTION, listEntrySchema);
    async function listAsReleased(snapshot) {
      const changedAt = (await entries.get(did, did)).changedAt + 10;
      await entries.put(did, did, { format: 1, changedAt, derivationIndex: 0, snapshot });
      await recovery.identityList.reconcile();
      const { name, picture } = await identities.get(did);
      return [name, picture, (await entries.get(did, did)).snapshot.picture];
    }
    expect(await listAsReleased({ ...before, name: 'Mine' })).toEqual(['Mine', PICTURE, PICTURE]);
    expect(await listAsReleased({ ...before, name: 'Mine' })).toEqual(['Mine', undefined, undefined]);
  });
});

describe('removal', () => {
  it('from one device is undone by looking again, and from all by importing', async () => {
    const { laptop, desktop, did } = await twoDevices();
    const text = JSON.stringify(await laptop.identities.export(did));
    await remove(laptop, did, 'thisDevice');
    await backUp(laptop, desktop, laptop);
    expect([await namesOn(laptop), await namesOn(desktop)]).toEqual([['Home'], ['Home', 'Work']]);
    expect(await laptop.page('backup.searchAgain')).toBe(1);

    await remove(laptop, did, 'allDevices');
    await eventually(async () => expect(await namesOn(desktop)).toEqual(['Home']));
    expect(await desktop.page('backup.removalNotices')).toEqual({ held: [], erased: ['Work'] });
    expect(await desktop.page('backup.searchAgain')).toBe(0);

    await desktop.identities.import({ text, name: 'Again' });
    await eventually(async () => expect(await namesOn(laptop)).toEqual(['Again', 'Home']));
  });

  it('waits on a device with an unsent change or a payment under way, which can call it off', async () => {
    const { laptop, desktop, did } = await twoDevices({ servers: [] });
    const note = await writeNote(desktop, did, 'Only here');
    const sealed = new Uint8Array();
    await desktop.db.exchanges.put({ id: 'rfq', did, followed: 0, pending: 1, unshared: 0, sealed });
    await remove(laptop, did, 'allDevices');
    const held = [{ did, name: 'Work', unsentChanges: 1, undeliveredMessages: 0, paymentsUnderWay: 1 }];
    await eventually(async () => expect((await desktop.page('backup.removalNotices')).held).toEqual(held));
    expect(await readNote(desktop, did, note)).toBe('Only here');

    await desktop.page('backup.keepIdentity', { did });
    expect((await desktop.page('backup.removalNotices')).held).toEqual([]);
    await eventually(async () => expect(await namesOn(laptop)).toEqual(['Home', 'Work']));
  });

  it('reaches another device through the server of the removed identity, where no other has one', async () => {
    const laptop = await device({});
    const { did } = await laptop.identities.create({ name: 'Work', servers: [dwn.url] });
    await backUp(laptop);
    const desktop = await device({ phrase: laptop.phrase });
    await backUp(desktop);
    await remove(laptop, did, 'allDevices');
    await eventually(async () => expect(await namesOn(desktop)).toEqual(['Home']));
  });
});

it('follows a move that was made while the old server was down, once that is back', async () => {
  const [old, next] = [await startFaultProxy(dwn.url), await startDwnServer({ relayUrls: [relay.url] })];
  devices.push(old, next);
  const laptop = await device({ server: old.url });
  await backUp(laptop);
  const desktop = await device({ phrase: laptop.phrase });
  await backUp(desktop);
  const [{ did }] = await laptop.identities.list();

  old.setFaults(() => 'drop');
  old.cut();
  await eventually(async () => expect((await desktop.sync.summary()).state).toBe('offline'));
  await laptop.identities.setServers(did, [next.url]);
  await laptop.identities.publishNow(did);
  old.setFaults();
  await desktop.sync.syncNow();
  expect(await desktop.sync.status()).toMatchObject([{ server: old.url }]);

  await desktop.platform.ring('sync');
  await eventually(async () => expect(await desktop.sync.status()).toMatchObject([{ server: next.url }]));
});
