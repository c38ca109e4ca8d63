import { DataStream, Encryption, HdKey, Records, RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { describe, expect, it } from 'vitest';
import { randomBytes, utf8Bytes } from '../../../lib/base/bytes.ts';
import { createDevice, createPerson, NOTES, textOf } from './support.ts';

const SECRET = 'für niemanden sonst';
const dataFormat = 'text/plain';

describe.each([
  ['protocolPath', { protocol: `${NOTES.protocol}/`, protocolPath: 'note' }, [NOTES.protocol, 'note']],
  ['schemas', { schema: 'schema.example/Note' }, ['http://schema.example/Note']],
  ['dataFormats', {}, [dataFormat]],
])('encryption by %s', (derivationScheme, place, path) => {
  async function setUp() {
    const owner = await createPerson();
    const { keyId: rootKeyId, privateKey: derivedPrivateKey } = owner.encryptionKey;
    const write = async (data, encryptionInput) =>
      (await RecordsWrite.create({ ...place, dataFormat, data, encryptionInput, signer: owner.signer }))
        .message;
    return {
      ...createDevice(owner),
      did: owner.did,
      root: { rootKeyId, derivationScheme, derivedPrivateKey },
      write,
    };
  }

  it('is opened by dwn-sdk-js, and by no other identity', async () => {
    const { encryption, did, root, write } = await setUp();
    const { ciphertext, encryptionInput } = await encryption.encrypt(
      did,
      { ...place, dataFormat },
      utf8Bytes(SECRET),
    );
    const message = await write(ciphertext, encryptionInput);
    expect(await textOf(ciphertext)).not.toBe(SECRET);
    const opened = await Records.decrypt(message, root, DataStream.fromBytes(ciphertext));
    expect(await textOf(await DataStream.toBytes(opened))).toBe(SECRET);

    const stranger = await setUp();
    await expect(stranger.encryption.decrypt(stranger.did, message, ciphertext)).rejects.toThrow(
      /does not have/,
    );
  });

  it('opens what dwn-sdk-js encrypted', async () => {
    const { encryption, did, root, write } = await setUp();
    const [key, initializationVector] = [randomBytes(32), randomBytes(16)];
    const stream = await Encryption.aes256CtrEncrypt(
      key,
      initializationVector,
      DataStream.fromBytes(utf8Bytes(SECRET)),
    );
    const ciphertext = await DataStream.toBytes(stream);
    const publicKey = await HdKey.derivePublicKey(root, [derivationScheme, ...path]);
    const keyEncryptionInputs = [{ derivationScheme, publicKeyId: root.rootKeyId, publicKey }];
    const message = await write(ciphertext, { key, initializationVector, keyEncryptionInputs });
    expect(await textOf(await encryption.decrypt(did, message, new Blob([ciphertext])))).toBe(SECRET);
  });
});
