import { RecordsWrite } from '@tbd54566975/dwn-sdk-js';
import { DidJwk } from '@web5/dids';
import { expect, onTestFinished, test } from 'vitest';
import { PERMISSIONS_PROTOCOL, WALLET_PROTOCOL } from '../../../lib/protocols/dwn/reserved-protocols.ts';
import { startDidRelay } from '../../../sandbox/did-relay.ts';
import { notesProtocol, testWallet } from '../apps/permissions/support.ts';
import { siteCall } from '../prompts/support.ts';

const REQUEST = { recordCount: 1, protocols: [notesProtocol()], schemas: ['https://notes.test/plain'] };
const DATA = new TextEncoder().encode('{}');
const KEY_STORE = 'http://identity.foundation/protocols/web5/jwk-store';

const carrying = (data, more = {}) => ({
  ...siteCall(),
  madeAt: Date.now() * 1000,
  readData: async () => data,
  ...more,
});
const fileOf = (portable) => new TextEncoder().encode(JSON.stringify(portable));

async function setUp() {
  const relay = await startDidRelay({});
  const wallet = await testWallet({ relayUrl: relay.url });
  onTestFinished(async () => {
    await wallet.stop();
    await relay.stop();
  });
  const old = await DidJwk.create();
  const portable = await old.export();
  const key = await old.getSigner();
  const signer = { keyId: key.keyId, algorithm: 'EdDSA', sign: (data) => key.sign({ data }) };
  const signed = async (fields = {}) =>
    (await RecordsWrite.create({ signer, data: DATA, dataFormat: 'application/json', ...fields })).message;
  return {
    wallet,
    portable,
    signed,
    start: () =>
      wallet.approved(
        'moveIn.start',
        REQUEST,
        () => ({ name: 'Old', keepsOldServers: false }),
        carrying(fileOf(portable)),
      ),
    add: async (message, { did = old.uri, data = DATA } = {}) =>
      (await wallet.site('moveIn.add', { did, message }, carrying(data))).status.code,
  };
}

test('a move is refused before its prompt without the key, a gesture or harmless protocols', async () => {
  const { wallet, portable } = await setUp();
  const start = (request, file = portable, more = {}) =>
    wallet.site('moveIn.start', request, carrying(fileOf(file), more));
  const asTheUser = JSON.parse(JSON.stringify(portable).replaceAll(portable.uri, wallet.did));
  await expect(start(REQUEST, asTheUser)).rejects.toThrow('lacks the private key');
  await expect(start(REQUEST, portable, { hasGesture: false })).rejects.toThrow('gesture');
  for (const protocol of [WALLET_PROTOCOL, PERMISSIONS_PROTOCOL, KEY_STORE]) {
    const request = { ...REQUEST, protocols: [notesProtocol({ protocol })] };
    await expect(start(request)).rejects.toMatchObject({ code: 'forbidden' });
  }
  expect(await wallet.identities.list()).toHaveLength(1);
});

test('records are verified, and reach neither reserved protocols nor other identities', async () => {
  const { wallet, portable, signed, start, add } = await setUp();
  await wallet.connect();
  const theUsers = await signed({ signer: await wallet.identities.signer(wallet.did) });
  await expect(add(theUsers, { did: wallet.did })).rejects.toThrow('has not let this site');

  const { details } = await start();
  expect(JSON.stringify(details)).not.toContain(portable.privateKeys[0].d);
  expect((await wallet.identities.active()).did).toBe(wallet.did);
  expect((await wallet.connections.find(siteCall().origin, wallet.did)).grants).toEqual([]);
  await expect(add(theUsers, { did: wallet.did })).rejects.toThrow('has not let this site');

  for (const place of [
    { schema: REQUEST.schemas[0] },
    { protocol: notesProtocol().protocol, protocolPath: 'note' },
  ]) {
    const [sound, forged] = [await signed(place), await signed(place)];
    forged.authorization.signature.signatures = sound.authorization.signature.signatures;
    expect(await add(forged)).toBe(401);
    expect(await add(sound, { data: new TextEncoder().encode('[]') })).toBe(400);
    expect([await add(sound), await add(sound)]).toEqual([202, 409]);
  }
  for (const protocol of [WALLET_PROTOCOL, KEY_STORE, 'https://unasked.test']) {
    await expect(add(await signed({ protocol, protocolPath: 'note' }))).rejects.toMatchObject({
      code: 'forbidden',
    });
  }
  const { reply } = await wallet.site(
    'dwn.records.query',
    { messageParams: { filter: { dataFormat: 'application/json' } } },
    carrying(undefined),
  );
  expect(reply.entries).toHaveLength(2);

  await wallet.connections.revoke(siteCall().origin, portable.uri);
  await expect(add(await signed({ schema: REQUEST.schemas[0] }))).rejects.toThrow('not connected');
});
