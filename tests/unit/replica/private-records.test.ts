import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { describe, expect, it, vi } from 'vitest';
import { utf8Bytes } from '../../../lib/base/bytes.ts';
import { WalletError } from '../../../lib/base/errors.ts';
import { ENTRY_PLACE } from '../../../lib/features/replica/private-protocol.ts';
import { timestampAfter } from '../../../lib/protocols/dwn/timestamps.ts';
import { createDevice, createPerson, LARGE, textOf } from './support.ts';

const Contact = v.object({ name: v.string() });

async function twoDevices() {
  const owner = await createPerson();
  const [laptop, phone] = [createDevice(owner), createDevice(owner)].map((device) => ({
    ...device,
    contacts: device.privateRecords.collection('contacts', Contact),
  }));
  const exchange = async () => [await laptop.pullFrom(phone), await phone.pullFrom(laptop)];
  return { owner, did: owner.did, laptop, phone, exchange };
}

describe('private records', () => {
  it('are put, replaced, listed and deleted, each collection apart', async () => {
    const { did, laptop } = await twoDevices();
    const { contacts } = laptop;
    await Promise.all([
      contacts.put(did, 'ada', { name: 'Ada' }),
      contacts.put(did, 'ada', { name: 'Ada L.' }),
      contacts.put(did, 'bo', { name: LARGE }),
      laptop.privateRecords.collection('payees', Contact).put(did, 'ada', { name: 'Payee' }),
    ]);
    expect(await contacts.get(did, 'ada')).toEqual({ name: 'Ada L.' });
    await contacts.delete(did, 'ada');
    expect(await contacts.list(did)).toEqual([{ key: 'bo', value: { name: LARGE } }]);
    await contacts.put(did, 'ada', { name: 'Back' });
    expect(await contacts.get(did, 'ada')).toEqual({ name: 'Back' });
  });

  it('show no name, key or value to a server', async () => {
    const { did, laptop } = await twoDevices();
    await laptop.contacts.put(did, 'ada@example.org', { name: 'Lovelace' });
    const { message, data } = await laptop.replica.read(did, laptop.commits.at(-1).cid);
    expect(JSON.stringify(message) + (await textOf(data))).not.toMatch(/contacts|ada@|Lovelace/);
  });

  it('converge on the later put when two devices both install the protocol and put one key', async () => {
    const { did, laptop, phone, exchange } = await twoDevices();
    await laptop.contacts.put(did, 'ada', { name: 'earlier' });
    await phone.contacts.put(did, 'ada', { name: 'later' });
    await phone.pullFrom(laptop);
    expect(await phone.contacts.get(did, 'ada')).toEqual({ name: 'later' });

    await laptop.contacts.put(did, 'ada', { name: 'latest, and made without seeing the phone' });
    await exchange();
    expect(await phone.contacts.list(did)).toEqual([
      { key: 'ada', value: { name: 'latest, and made without seeing the phone' } },
    ]);
    expect((await laptop.replica.cids(did)).sort()).toEqual((await phone.replica.cids(did)).sort());

    await phone.contacts.delete(did, 'ada');
    await exchange();
    expect(await laptop.contacts.list(did)).toEqual([]);
  });

  it('tell only their own collection of a pulled change', async () => {
    const { did, laptop, phone } = await twoDevices();
    const [contactsChanged, payeesChanged] = [vi.fn(), vi.fn()];
    phone.privateRecords.collection('payees', Contact).onChange(payeesChanged);
    phone.contacts.onChange(contactsChanged);
    await laptop.contacts.put(did, 'ada', { name: 'Ada' });
    await phone.pullFrom(laptop);
    await vi.waitFor(() => expect(contactsChanged).toHaveBeenCalledWith({ did }));
    expect(payeesChanged).not.toHaveBeenCalled();
  });

  it("leave a newer release's entry untouched", async () => {
    const { did, owner, laptop } = await twoDevices();
    await laptop.contacts.put(did, 'ada', { name: 'Ada' });
    const { message: old } = laptop.commits.at(-1);
    const sealed = await laptop.encryption.encrypt(did, ENTRY_PLACE, utf8Bytes('{"version":2,"key":[1]}'));
    const { message } = await RecordsWrite.create({
      ...ENTRY_PLACE,
      recordId: old.recordId,
      dateCreated: old.descriptor.dateCreated,
      messageTimestamp: timestampAfter(old),
      tags: old.descriptor.tags,
      data: sealed.ciphertext,
      encryptionInput: sealed.encryptionInput,
      signer: owner.signer,
    });
    await laptop.store({ message, data: sealed.ciphertext });

    expect(await laptop.contacts.list(did)).toEqual([]);
    await expect(laptop.contacts.put(did, 'ada', { name: 'x' })).rejects.toThrow(/newer version/);
    await expect(laptop.contacts.delete(did, 'ada')).rejects.toThrow(/newer version/);
  });

  it("leave a value in a newer release's shape untouched", async () => {
    const { did, laptop } = await twoDevices();
    const newer = laptop.privateRecords.collection('contacts', v.object({ names: v.array(v.string()) }));
    await newer.put(did, 'ada', { names: ['Ada'] });
    expect(await laptop.contacts.get(did, 'ada')).toBeUndefined();
    await expect(laptop.contacts.put(did, 'ada', { name: 'x' })).rejects.toThrow(/newer version/);
    await expect(laptop.contacts.delete(did, 'ada')).rejects.toThrow(/newer version/);
    expect(await newer.get(did, 'ada')).toEqual({ names: ['Ada'] });
  });

  it('refuse a value that could not be read back, and every call while locked', async () => {
    const { did, laptop } = await twoDevices();
    await expect(laptop.contacts.put(did, 'ada', { name: 1 })).rejects.toThrow(/name must be string/);
    await laptop.contacts.put(did, 'ada', { name: 'Ada' });
    await laptop.contacts.list(did);
    laptop.identities.encryptionKey = () => Promise.reject(new WalletError('locked', 'Locked.'));
    await expect(laptop.contacts.list(did)).rejects.toMatchObject({ code: 'locked' });
  });
});
