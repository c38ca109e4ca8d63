// Whole wallets in Node, against the sandbox's relay and the stock DWN server.
import { afterAll, afterEach, beforeAll, expect, it, vi } from 'vitest';
import { thumbprint } from '../../../lib/base/crypto/jwk.ts';
import { generateKey } from '../../../lib/base/crypto/keys.ts';
import { generatePhrase } from '../../../lib/features/vault/phrase.ts';
import { didJwkDocument, didJwkOf } from '../../../lib/protocols/did/methods/jwk.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { deadAddress, finishSetup, publishCounted, readNote, setUpDevice, writeNote } from './support.ts';

const PICTURE = 'data:image/png;base64,AAAA';
const eventually = (check) => vi.waitFor(check, { timeout: 45_000, interval: 50 });

let relay;
let dwn;
const devices = [];

beforeAll(async () => {
  relay = await startDidRelay();
  dwn = await startDwnServer({ relayUrls: [relay.url] });
});
afterEach(() => Promise.all(devices.splice(0).map(switchOff)));
afterAll(() => Promise.all([dwn.stop(), relay.stop()]));

async function device(choices) {
  devices.push(await setUpDevice({ relays: [relay.url], ...choices }));
  return devices.at(-1);
}

async function switchOff({ vault, sync }) {
  await vault.lock();
  await sync.stop();
}

async function backUp({ identities, recovery, sync }) {
  for (const { did } of await identities.list()) await identities.publishNow(did);
  await recovery.identityList.reconcile();
  await recovery.directory.publishNow();
  await sync.syncNow();
}

async function importIdentity({ identities }, name) {
  const [key, encryption] = [generateKey('Ed25519'), generateKey('secp256k1')];
  const did = didJwkOf(key);
  const encryptionKey = { id: `${did}#enc`, keyId: await thumbprint(encryption) };
  const details = { version: 1, did, name, servers: [dwn.url], createdAt: Date.now(), addedKeys: 0 };
  return identities.applySnapshot({
    ...details,
    document: didJwkDocument(did),
    encryptionKey,
    privateKeys: [key, encryption],
  });
}

const namesOn = async ({ identities }) => (await identities.list()).map(({ name }) => name).sort();
const packetOf = async (did) =>
  Buffer.from(await (await fetch(`${relay.url}/${did.slice(8)}`)).arrayBuffer());

it('brings back every identity from the phrase alone, and publishes nothing new', async () => {
  const first = await device({ server: dwn.url });
  const work = await first.identities.create({ name: 'Work', curve: 'secp256k1' });
  await first.identities.create({ name: 'Key', method: 'jwk', curve: 'P-256' });
  const gone = await first.identities.create({ name: 'Gone' });
  const imported = await importIdentity(first, 'Imported');
  await first.identities.setProfile(work.did, { picture: PICTURE });
  const note = await writeNote(first, imported.did, 'kept');
  await backUp(first);
  await first.recovery.removal.remove(gone.did, 'allDevices');
  await backUp(first);
  await switchOff(first);
  const published = await packetOf(work.did);

  const second = await device({ phrase: first.phrase });
  await backUp(second);
  await eventually(async () => expect(await second.identities.list()).toEqual(await first.identities.list()));
  await second.sync.syncNow();
  expect(await readNote(second, imported.did, note)).toBe('kept');
  expect(await packetOf(work.did)).toEqual(published);
});

it('keeps the list live between devices, and a removal to the device that made it', async () => {
  const first = await device({ server: dwn.url });
  await backUp(first);
  const second = await device({ phrase: first.phrase });
  const { did } = await importIdentity(second, 'Imported');
  await eventually(async () => expect(await namesOn(first)).toEqual(['Home', 'Imported']));
  await first.recovery.identityList.reconcile();
  await first.identities.setProfile(did, { name: 'Renamed' });
  await eventually(async () => expect(await namesOn(second)).toEqual(['Home', 'Renamed']));

  await second.lifecycle.removeIdentity(did);
  for (const wallet of [second, first, first, second, second]) await backUp(wallet);
  expect([await namesOn(first), await namesOn(second)]).toEqual([['Home', 'Renamed'], ['Home']]);
  const third = await device({ phrase: first.phrase });
  await eventually(async () => expect(await namesOn(third)).toEqual(['Home', 'Renamed']));
});

it('needs only the server once the documents have faded, and puts the real ones back', async () => {
  const first = await device({ server: dwn.url });
  const [home, work] = [await first.identities.active(), await first.identities.create({ name: 'Work' })];
  const note = await writeNote(first, work.did, 'kept');
  await backUp(first);
  await switchOff(first);
  const published = [await packetOf(home.did), await packetOf(work.did)];
  relay.forgetAll();

  const second = await device({ phrase: first.phrase });
  expect(await second.recovery.setup.status()).toMatchObject({ step: 'nothingFound', canStartOver: true });
  expect(await finishSetup(second, { relays: [relay.url], server: dwn.url })).toBeUndefined();
  await backUp(second);
  expect(await namesOn(second)).toEqual(['Home', 'Work']);
  expect(await readNote(second, work.did, note)).toBe('kept');
  expect([await packetOf(home.did), await packetOf(work.did)]).toEqual(published);
});

it('finds a faded later identity on a server that the first never used', async () => {
  const first = await device({});
  const { did } = await first.identities.create({ name: 'Work', servers: [dwn.url] });
  await backUp(first);
  expect(await first.page('backup.recoverability', { did })).toEqual({ byPhrase: 'withServer' });
  await switchOff(first);
  relay.forgetAll();
  const second = await device({ phrase: first.phrase, server: dwn.url });
  await eventually(async () => expect(await namesOn(second)).toEqual(['Home', 'Work']));
});

it('finds a faded identity that version 0.1.0 counted, on a server that the first never used', async () => {
  const first = await device({});
  const { did } = await first.identities.adoptFaded(3, 'Work', [dwn.url]);
  await backUp(first);
  await switchOff(first);
  relay.forgetAll();
  const second = await device({ phrase: first.phrase });
  const probed = await second.recovery.restorer.restore({ server: dwn.url, searchFurther: true });
  expect([probed, (await second.identities.get(did))?.servers]).toEqual([true, [dwn.url]]);
});

it('scans the relays across gaps when there is no server', async () => {
  const first = await device({});
  for (const index of [8, 16]) await publishCounted(first, index);
  await backUp(first);
  const second = await device({ phrase: first.phrase });
  expect(await namesOn(second)).toEqual(['Identity 17', 'Identity 9', 'Personal']);
  await first.identities.create({ name: 'Newest' });
  await backUp(first);
  expect(await second.recovery.restorer.searchAgain()).toBe(1);
});

it('stores nothing when a relay or the server cannot be read, and says which', async () => {
  const dead = await deadAddress();
  const failed = {
    step: 'servers',
    problem: expect.stringContaining(`${new URL(dead).host} could not be reached`),
  };
  const second = await device({ phrase: generatePhrase(), relays: [dead], server: dwn.url });
  expect(await second.recovery.setup.status()).toMatchObject(failed);
  expect(await finishSetup(second, { relays: [relay.url], server: dead })).toMatchObject(failed);
  expect(await second.identities.list()).toEqual([]);
});

it('never replaces the real name or document after going on without data', async () => {
  const first = await device({ server: dwn.url });
  const { did } = await first.identities.active();
  await backUp(first);
  await switchOff(first);
  const published = await packetOf(did);
  relay.forgetAll();

  const second = await device({ phrase: first.phrase });
  await second.recovery.setup.continueEmpty();
  await backUp(second);
  await second.identities.setServers(did, [dwn.url]);
  await backUp(second);
  await eventually(async () => expect(await packetOf(did)).toEqual(published));
  expect(await second.identities.list()).toMatchObject([{ did, name: 'Home' }]);
});
