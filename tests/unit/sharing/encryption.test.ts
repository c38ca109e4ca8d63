import { randomBytes } from 'node:crypto';
import { DataStream, Encryption, Protocols, Records, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { expect, it } from 'vitest';
import { installProtocols } from '../../../lib/features/apps/permissions/protocols.ts';
import { readersOf } from '../../../lib/protocols/dwn/readers.ts';
import { bytesOf } from '../../../lib/protocols/dwn/sdk/content-ids.ts';
import { startDwnServer } from '../../../sandbox/dwn-server.ts';
import { eventually, useWorld } from '../sync/world.ts';
import { at, CHAT, chatAt, MEMBER, startPerson } from './support.ts';

const world = useWorld(startDwnServer);
const storedBy = async ({ wallet, did }, recordId) => (await wallet().replica.find(did, { recordId }))[0];

async function decryptWithSdk({ message, data }, reader, derivationPath) {
  const { keyId, privateKey } = await reader.wallet().identities.encryptionKey(reader.did);
  const key = {
    rootKeyId: keyId,
    derivationScheme: 'protocolPath',
    derivationPath,
    derivedPrivateKey: privateKey,
  };
  const plaintext = await Records.decrypt(message, key, DataStream.fromBytes(await bytesOf(data)));
  return String(Buffer.from(await DataStream.toBytes(plaintext)));
}

it('encrypts to a reader’s document or definition so that dwn-sdk-js decrypts, and decrypts what that encrypts', async () => {
  const [alice, bob, carol] = [await startPerson(world), await startPerson(world), await startPerson(world)];
  const { keyId, privateKey } = await carol.wallet().identities.encryptionKey(carol.did);
  const withKeys = await Protocols.deriveAndInjectPublicEncryptionKeys(CHAT, keyId, privateKey);
  await installProtocols(carol.wallet(), carol.did, [withKeys], [CHAT]);
  await carol.wallet().sync.syncNow();
  const letter = await alice.write('for both', at('letter'), { encrypt: { for: [bob.did, carol.did] } });
  const stored = await storedBy(alice, letter.id);
  expect(await decryptWithSdk(stored, bob, ['protocolPath', CHAT.protocol, 'letter'])).toBe('for both');
  expect(await decryptWithSdk(stored, carol)).toBe('for both');

  const [key, initializationVector] = [randomBytes(32), randomBytes(16)];
  const data = await DataStream.toBytes(
    await Encryption.aes256CtrEncrypt(
      key,
      initializationVector,
      DataStream.fromBytes(Buffer.from('from the SDK')),
    ),
  );
  const bobs = await bob.wallet().identities.encryptionKey(bob.did);
  const { d: _, ...publicKey } = bobs.privateKey;
  const keyEncryptionInputs = [{ derivationScheme: 'protocolPath', publicKeyId: bobs.keyId, publicKey }];
  const signer = await alice.wallet().identities.signer(alice.did);
  const { message } = await RecordsWrite.create({
    ...at('letter'),
    data,
    dataFormat: 'text/plain',
    signer,
    encryptionInput: { key, initializationVector, keyEncryptionInputs },
  });
  await alice.wallet().dwnClient.send(world.server.url, bob.did, { message, data });
  await letter.send(bob.did);
  await eventually(() => bob.texts({ message: { filter: at('letter') } })).toEqual([
    'for both',
    'from the SDK',
  ]);
});

it('keeps, adds and drops readers, and tells one who cannot decrypt why', async () => {
  const [alice, bob] = [await startPerson(world), await startPerson(world)];
  const letter = await alice.write('x'.repeat(40_000), at('letter'), { encrypt: true });
  async function asBob() {
    expect((await letter.send(bob.did)).status.code).toBe(202);
    await bob.wallet().sync.syncNow();
    return (await bob.records.query({ message: { filter: at('letter') } })).records[0].data;
  }
  await expect((await asBob()).text()).rejects.toMatchObject({
    code: 'forbidden',
    message: expect.stringContaining('encrypted for a key'),
  });
  await letter.update({ encrypt: { for: [bob.did] } });
  expect(await (await asBob()).text()).toHaveLength(40_000);
  await letter.update({ data: '"edited"' });
  expect(await (await asBob()).json()).toBe('edited');
  const { dataCid } = letter;
  await letter.update({ encrypt: true });
  expect(letter.dataCid).not.toBe(dataCid);
  await expect((await asBob()).json()).rejects.toThrow('encrypted for a key');
  expect(await alice.texts({ message: { filter: at('letter') } })).toEqual(['"edited"']);
});

it('names every reader without a key, and stores nothing', async () => {
  const alice = await startPerson(world);
  const keyless = await alice.wallet().identities.create({ name: 'Keyless', method: 'key', servers: [] });
  const writing = alice.write('secret', at('letter'), {
    encrypt: { for: [keyless.did, 'did:example:nobody'] },
  });
  await expect(writing).rejects.toThrow(
    new RegExp(`${keyless.did} has no secp256k1 key.*did:example:nobody could not be looked up`),
  );
  await expect(alice.write('secret', at('letter'), { encrypt: { forRole: 'letter' } })).rejects.toThrow(
    'no role',
  );
  await expect(alice.write('secret', at('letter'), { encrypt: { to: [] } })).rejects.toMatchObject({
    code: 'invalidRequest',
  });
  expect(await alice.texts({ message: { filter: at('letter') } })).toEqual([]);
});

it('encrypts for the present holders of a role in one context, also from a member', async () => {
  const [alice, bob, carol] = [await startPerson(world), await startPerson(world), await startPerson(world)];
  const threads = [await alice.write('one', at('thread')), await alice.write('two', at('thread'))];
  const invite = (thread, { did }) =>
    alice.write('member', at(MEMBER, { parentContextId: thread.id, recipient: did }));
  await Promise.all([invite(threads[0], bob), invite(threads[1], carol)]);
  const post = at('thread/post', { parentContextId: threads[0].id });
  const encrypt = { for: [alice.did], forRole: MEMBER };
  expect(readersOf((await alice.write('hello', post, { encrypt })).rawMessage)).toEqual([alice.did, bob.did]);

  await invite(threads[0], carol);
  await alice.wallet().sync.syncNow();
  await bob.records.query({
    from: alice.did,
    message: { filter: at(MEMBER, { contextId: threads[0].id }), protocolRole: MEMBER },
  });
  const asMember = { ...post, protocolRole: MEMBER };
  const reply = await bob.write('hi', asMember, { encrypt, store: false, from: alice.did });
  expect(readersOf(reply.rawMessage).sort()).toEqual([alice.did, bob.did, carol.did].sort());
  expect((await bob.records.write({ data: 'stored', message: asMember })).status.detail).toContain(
    'pass store: false',
  );
});

it('does not open a shared key that was copied into another protocol or schema', async () => {
  const other = chatAt('https://sharing.test/other');
  const [alice, bob] = [await startPerson(world), await startPerson(world, [CHAT, other])];
  const { message: original, data } = await storedBy(
    alice,
    (await alice.write('secret', at('letter'), { encrypt: { for: [bob.did] } })).id,
  );
  const signer = await alice.wallet().identities.signer(alice.did);
  const copy = async (place) => ({
    ...(await RecordsWrite.create({ ...place, data, dataFormat: 'text/plain', signer })).message,
    encryption: original.encryption,
  });
  const { encryption, replica } = bob.wallet();
  await replica.process(bob.did, {
    message: await copy({ protocol: other.protocol, protocolPath: 'letter' }),
    data,
  });
  await expect(bob.texts({ message: { filter: { protocol: other.protocol } } })).rejects.toMatchObject({
    code: 'forbidden',
  });
  await expect(
    encryption.decrypt(bob.did, await copy({ schema: 'https://sharing.test/plain' }), data),
  ).rejects.toMatchObject({ code: 'forbidden' });
});
