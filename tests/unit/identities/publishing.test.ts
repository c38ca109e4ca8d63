import { afterEach, describe, expect, it, vi } from 'vitest';
import { createSign } from '../../../lib/base/crypto/signatures.ts';
import { HOUR, MINUTE } from '../../../lib/base/time.ts';
import { REPUBLISH_ALARM } from '../../../lib/features/identities/publisher.ts';
import { putPacket } from '../../../lib/protocols/did/dht/relays.ts';
import { signPacket } from '../../../lib/protocols/did/dht/signed-packet.ts';
import { createResolver } from '../../../lib/protocols/did/resolver.ts';
import { PASSWORD } from '../vault/support.ts';
import {
  lineTo,
  link,
  lookUp,
  newDevice,
  newRelay,
  newWebsite,
  publishedIdentity,
  serve,
  serviceNames,
} from './support.ts';

const PATIENTLY = { timeout: 30_000 };
const stopClockAt = (moment) => vi.setSystemTime(moment);
afterEach(() => vi.useRealTimers());

const publicServices = async (relay, did) => serviceNames((await lookUp(relay, did)).didDocument);

async function oneDevice() {
  const relay = await newRelay();
  const line = await lineTo(relay);
  const device = await newDevice([line]);
  return { ...device, relay, line, did: await publishedIdentity(device) };
}

async function twoDevices() {
  const laptop = await oneDevice();
  const line = await lineTo(laptop.relay);
  const desktop = { ...(await newDevice([line], laptop)), line };
  await desktop.identities.adoptPublished(0, 'Personal');
  return { laptop, desktop, relay: laptop.relay, did: laptop.did };
}

async function publishService({ identities }, did, service) {
  await identities.setService(did, service);
  await identities.publishNow(did);
}

async function editOffline({ identities, line }, did, service) {
  line.state = 'down';
  await identities.setService(did, service);
  await expect(identities.publishNow(did)).rejects.toThrow('answered 503');
}

describe('updates', () => {
  it('two in one second both land, and so does one after the clock is set back', async () => {
    const second = 1_800_000_000;
    stopClockAt(second * 1000);
    const { relay, did, ...device } = await oneDevice();
    await publishService(device, did, link('one'));
    await publishService(device, did, link('two'));
    stopClockAt(second * 1000 - HOUR);
    await publishService(device, did, link('three'));
    const { didDocument, didDocumentMetadata } = await lookUp(relay, did);
    expect(serviceNames(didDocument)).toEqual(['one', 'three', 'two']);
    expect(didDocumentMetadata).toEqual({ versionId: String(second + 3), updated: '2027-01-15T08:00:03Z' });
  });

  it('several at once are published with no further call', async () => {
    const { identities, relay, did } = await oneDevice();
    await Promise.all(['a', 'b', 'c'].map((name) => identities.setService(did, link(name))));
    await expect.poll(() => publicServices(relay, did), PATIENTLY).toEqual(['a', 'b', 'c']);
  });

  it('996 bytes are taken, and one more is refused before anything changes', async () => {
    const { identities, db, relay, did } = await oneDevice();
    const padded = (length) => ({ ...link('pad', `https://a.example/${'x'.repeat(length)}`), replace: true });
    await identities.setService(did, padded(300));
    // The address grows into a third TXT string, whose length takes a byte too.
    const fitting = 300 + 995 - (await identities.details(did)).packet.size;
    await publishService({ identities }, did, padded(fitting));
    expect((await identities.details(did)).packet.size).toBe(996);

    const state = async () => [await db.identities.get(did), await lookUp(relay, did)];
    const before = await state();
    await expect(identities.setService(did, padded(fitting + 1))).rejects.toThrow('would take 997 bytes');
    await expect(identities.addKey(did, 'Ed25519', ['authentication'])).rejects.toThrow('allows 996');
    await expect(identities.setServers(did, ['https://dwn.example'])).rejects.toThrow('allows 996');
    expect(await state()).toEqual(before);
  });

  it('one that failed says why, and is tried again by itself', async () => {
    const { relay, did, ...device } = await oneDevice();
    await editOffline(device, did, link('later'));
    expect(await device.identities.details(did)).toMatchObject({
      state: 'failing',
      problem: expect.stringContaining('503'),
    });
    device.line.state = 'up';
    await expect.poll(async () => (await device.identities.details(did)).state, PATIENTLY).toBe('published');
    expect(await publicServices(relay, did)).toEqual(['later']);
  });
});

describe('two devices', () => {
  it('the stale one adopts the newer document, and does not publish its own over it', async () => {
    const { laptop, desktop, relay, did } = await twoDevices();
    await publishService(laptop, did, link('newer'));
    const published = await lookUp(relay, did);
    stopClockAt(Date.now() + 2 * HOUR);
    await desktop.platform.ring(REPUBLISH_ALARM);
    expect(serviceNames((await desktop.identities.get(did)).document)).toEqual(['newer']);
    expect(await lookUp(relay, did)).toEqual(published);
  });

  it("an edit on the stale one keeps the other's additions and removals", async () => {
    const { laptop, desktop, relay, did } = await twoDevices();
    await publishService(laptop, did, link('old'));
    await desktop.identities.publishNow(did);
    await laptop.identities.removeService(did, 'old');
    await laptop.identities.addKey(did, 'secp256k1', ['assertionMethod']);
    await publishService(laptop, did, link('laptop'));
    await publishService(desktop, did, link('desktop'));
    const { didDocument } = await lookUp(relay, did);
    expect(serviceNames(didDocument)).toEqual(['desktop', 'laptop']);
    expect(didDocument.assertionMethod).toHaveLength(3);
  });

  it('servers that each added in the same second are both kept', async () => {
    stopClockAt(Date.now());
    const { laptop, desktop, relay, did } = await twoDevices();
    await laptop.identities.setServers(did, ['https://one.example']);
    await desktop.identities.setServers(did, ['https://two.example']);
    await expect
      .poll(async () => (await lookUp(relay, did)).didDocument.service?.[0].serviceEndpoint.sort(), PATIENTLY)
      .toEqual(['https://one.example', 'https://two.example']);
  });

  it('where both edits do not fit, the published one stays and the user is told', async () => {
    const { laptop, desktop, relay, did } = await twoDevices();
    const large = (name) => link(name, `https://a.example/${'x'.repeat(300)}`);
    await publishService(laptop, did, large('laptop'));
    await publishService(desktop, did, large('desktop'));
    expect(await publicServices(relay, did)).toEqual(['laptop']);
    expect((await desktop.identities.details(did)).notice).toMatch(/Your last change was dropped/);
  });

  it('a merge waits for the unlock, and buries nothing meanwhile', async () => {
    const { laptop, desktop, relay, did } = await twoDevices();
    await publishService(laptop, did, link('laptop'));
    await editOffline(desktop, did, link('desktop'));
    await desktop.vault.lock();
    desktop.line.state = 'up';
    await desktop.platform.ring(REPUBLISH_ALARM);
    expect((await desktop.db.identities.get(did)).problem).toMatch(/Unlock to publish both/);
    expect(await publicServices(relay, did)).toEqual(['laptop']);
    await desktop.vault.unlock(PASSWORD);
    await expect.poll(() => publicServices(relay, did), PATIENTLY).toEqual(['desktop', 'laptop']);
  });

  it.each(['dht', 'jwk', 'key'])(
    'a new did:%s is new, though neither has heard of the other',
    async (method) => {
      const { laptop, desktop } = await twoDevices();
      laptop.line.state = desktop.line.state = 'down';
      const [one, other] = await Promise.all(
        [laptop, desktop].map(({ identities }) => identities.create({ name: 'New', method })),
      );
      expect(one.did).not.toBe(other.did);
    },
  );

  it('a deactivation is adopted and not undone, and the keys can still be exported', async () => {
    const { identities, resolver, relay, did } = await oneDevice();
    const [identityKey] = (await identities.export(did)).privateKeys;
    const content = { document: { id: did }, deactivated: true };
    await putPacket(
      [relay.url],
      did,
      await signPacket(content, 9_000_000_000n, await createSign(identityKey)),
    );
    await identities.publishNow(did);
    expect((await identities.details(did)).state).toBe('deactivated');
    expect((await resolver.resolve(did)).didDocumentMetadata.deactivated).toBe(true);
    await expect(identities.setService(did, link('again'))).rejects.toThrow('is deactivated');
    expect((await identities.export(did)).privateKeys).toHaveLength(3);
  });
});

describe('the alarm', () => {
  it('puts a faded document again after an hour, while the wallet is locked', async () => {
    const { vault, platform, relay, did } = await oneDevice();
    const published = await lookUp(relay, did);
    await vault.lock();
    relay.forgetAll();
    stopClockAt(Date.now() + 50 * MINUTE);
    await platform.ring(REPUBLISH_ALARM);
    expect((await lookUp(relay, did)).didResolutionMetadata.error).toBe('notFound');
    stopClockAt(Date.now() + 10 * MINUTE);
    await platform.ring(REPUBLISH_ALARM);
    expect(await lookUp(relay, did)).toEqual(published);
  });

  it('publishes an edit that was made offline, while the wallet is locked', async () => {
    const { relay, did, ...device } = await oneDevice();
    await editOffline(device, did, link('offline'));
    await device.vault.lock();
    device.line.state = 'up';
    await device.platform.ring(REPUBLISH_ALARM);
    expect(await publicServices(relay, did)).toEqual(['offline']);
  });
});

describe('several relays', () => {
  it('each gets the document, and the highest valid sequence wins', async () => {
    const [behind, ahead] = [await newRelay(), await newRelay()];
    const line = await lineTo(behind);
    const device = await newDevice([line, ahead]);
    const did = await publishedIdentity(device);
    for (const relay of [behind, ahead]) {
      await expect.poll(async () => (await lookUp(relay, did)).didDocument?.id, PATIENTLY).toBe(did);
    }
    line.state = 'down';
    await publishService(device, did, link('newer'));

    const raised = Buffer.from(await (await fetch(`${behind.url}/${did.slice(8)}`)).arrayBuffer());
    raised.writeBigUInt64BE(9_000_000_000n, 64);
    const broken = await serve((_request, response) => response.end(raised));
    const relays = [broken.url, behind.url, ahead.url];
    for (const order of [relays, relays.toReversed()]) {
      const { didDocument } = await createResolver({ relays: order }).resolve(did);
      expect(serviceNames(didDocument)).toEqual(['newer']);
    }
    expect((await lookUp(broken, did)).didResolutionMetadata.errorMessage).toMatch(/did not sign/);
  });

  it('a stalled one does not hold up the others', async () => {
    const relay = await newRelay();
    const stalled = Object.assign(await lineTo(relay), { state: 'stalled' });
    const started = performance.now();
    const did = await publishedIdentity(await newDevice([stalled, relay]));
    const { didDocument } = await createResolver({ relays: [stalled.url, relay.url] }).resolve(did);
    expect(didDocument.id).toBe(did);
    // One request's time limit.
    expect(performance.now() - started).toBeLessThan(15_000);
  });

  it('with only a stalled one, unlocking, editing, signing and resolving go on', async () => {
    const { identities, vault, resolver, line, did } = await oneDevice();
    line.state = 'stalled';
    await vault.lock();
    await vault.unlock(PASSWORD);
    await identities.setService(did, link('local'));
    const second = await identities.create({ name: 'Work' });
    expect((await identities.signer(did)).keyId).toBe(`${did}#0`);
    expect(serviceNames((await resolver.resolve(did)).didDocument)).toEqual(['local']);
    expect((await resolver.resolve(second.did)).didDocument).toEqual(second.document);
    // Had any of them waited for the relay, its request would have failed by now.
    expect(await identities.details(did)).toMatchObject({ state: 'waiting', problem: undefined });
  });

  it('a newly set one gets every document', async () => {
    const { resolver, did } = await oneDevice();
    const other = await newRelay();
    await resolver.relays.set([other.url]);
    await expect.poll(async () => (await lookUp(other, did)).didDocument?.id, PATIENTLY).toBe(did);
  });
});

it('a did:web counts as published only while its website serves the same document', async () => {
  const website = await newWebsite();
  const { identities } = await newDevice([await newRelay()]);
  const { did, document } = await identities.create({ name: 'Site', method: 'web', webAddress: website.url });
  await expect(identities.publishNow(did)).rejects.toThrow('status 404');
  website.host('<!doctype html>');
  await expect(identities.publishNow(did)).rejects.toThrow('is not a JSON file');
  expect((await identities.get(did)).published).toBe(false);
  website.host(Buffer.from(`\ufeff${JSON.stringify(document)}`, 'utf16le'));
  await identities.publishNow(did);
  expect((await identities.details(did)).state).toBe('published');
  await identities.setService(did, link('blog'));
  await expect(identities.publishNow(did)).rejects.toThrow('differs in: Service #blog');
});
