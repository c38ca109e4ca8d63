import { expect, it, onTestFinished } from 'vitest';
import { thumbprint } from '../../../lib/base/crypto/jwk.ts';
import { deadAddress, readNote, setUpDevice, writeNote } from './support.ts';

async function withSecondIdentity() {
  const device = await setUpDevice({ relays: [await deadAddress()] });
  onTestFinished(device.stop);
  const [first] = await device.identities.list();
  const work = await device.identities.create({ name: 'Work', servers: [await deadAddress()] });
  await device.recovery.identityList.reconcile();
  return { device, first, work };
}

it('removes an identity with its keys and queues, and does not use its index again', async () => {
  const { device, first, work } = await withSecondIdentity();
  const { identities } = device;
  await identities.addKey(work.did, 'P-256', ['authentication']);
  const { privateKeys } = await identities.export(work.did);
  const added = (await identities.get(work.did)).document.verificationMethod.at(-1);
  await identities.removeKey(work.did, added.id);
  await identities.select(work.did);
  await device.sync.status();
  await writeNote(device, work.did, 'Never sent');
  expect(await device.db.syncOutbox.count()).toBeGreaterThan(0);

  await device.lifecycle.removeIdentity(work.did);
  const held = await Promise.all(
    privateKeys.map(async (key) => device.vault.keys.hasKey(await thumbprint(key))),
  );
  expect(held).toEqual([false, false, false, false]);
  expect([await device.db.syncOutbox.count(), await device.db.syncLinks.count()]).toEqual([0, 0]);
  expect((await device.identities.active()).did).toBe(first.did);
  await device.recovery.identityList.reconcile();
  expect(await device.identities.list()).toHaveLength(1);
  expect(await device.recovery.leftovers.list()).toEqual([]);
  expect((await device.identities.create({ name: 'Next' })).did).not.toBe(work.did);
});

it('keeps the first identity whole when it refuses to remove it', async () => {
  const { device, first } = await withSecondIdentity();
  const note = await writeNote(device, first.did, 'Mine');
  await expect(device.lifecycle.removeIdentity(first.did)).rejects.toThrow('The first identity stays');
  await expect(device.recovery.leftovers.erase(first.did)).rejects.toThrow('in the wallet again');
  expect(await readNote(device, first.did, note)).toBe('Mine');
  expect(await device.recovery.identityList.wasRemoved(first.did)).toBe(false);
});

it('takes a removed identity again when it is imported', async () => {
  const { device } = await withSecondIdentity();
  const { did } = await device.identities.create({ name: 'Forum', method: 'jwk' });
  const text = JSON.stringify(await device.identities.export(did));
  await device.recovery.identityList.reconcile();
  await device.lifecycle.removeIdentity(did);
  expect(await device.recovery.identityList.wasRemoved(did)).toBe(true);
  await device.identities.import({ text, name: 'Forum again' });
  await device.recovery.identityList.reconcile();
  expect(await device.recovery.identityList.wasRemoved(did)).toBe(false);
});
