import 'fake-indexeddb/auto';
import * as v from 'valibot';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { publicPart } from '../../../lib/base/crypto/jwk.ts';
import { createHolderKey } from '../../../lib/features/credentials/holder-keys.ts';
import { decodeCredential } from '../../../lib/protocols/credentials/credential.ts';
import { peerIssuer, serveFiles } from '../../support/credentials.ts';
import { sdJwtIssuer } from '../../support/sd-jwt.ts';
import { testWallet } from '../apps/permissions/support.ts';

let server, issuer, wallet, did, store;
const boundTo = async (key, more) =>
  decodeCredential(await issuer.issue({ cnf: { jwk: publicPart(key) }, ...more }));

beforeAll(async () => {
  server = await serveFiles();
  issuer = await sdJwtIssuer(server);
  wallet = await testWallet({ relayUrl: server.url });
  ({ did } = wallet);
  store = wallet.credentials.credentialStore;
});
afterAll(() => server.stop());

it('shows each verifier a copy of its own, with only the claims asked for, and keeps the history', async () => {
  const keys = Array.from({ length: 30 }, () => createHolderKey());
  const copies = await Promise.all(keys.map((key) => boundTo(key)));
  const display = { name: 'Badge', textColor: 'url(x)', logo: 'https://example.org/logo.png' };
  const { id } = await store.addBatch(did, { copies, keys: keys.toReversed(), display });
  const { card } = await store.get(did, id);
  expect([card.title, card.copies, card.display]).toEqual(['Badge', 30, { name: 'Badge' }]);
  expect(JSON.stringify(card)).not.toContain(keys[0].d);

  const seen = [];
  for (const recipient of ['one', 'two', 'one']) {
    const shown = await wallet.credentials.presentOne(did, id, {
      recipient,
      audience: recipient,
      nonce: 'n',
      paths: [['address', 'city']],
    });
    const { payload, kb } = await issuer.library.verify(shown, { keyBindingNonce: 'n' });
    expect([payload.address, payload.given_name, kb.payload.aud]).toEqual([
      { city: 'Nairobi' },
      undefined,
      recipient,
    ]);
    seen.push(payload.cnf.jwk.x);
  }
  expect(seen).toEqual([keys[0].x, keys[1].x, keys[0].x]);
  expect((await store.history.list(did, id))[1]).toMatchObject({
    recipient: 'two',
    claims: ['Address: City'],
  });
  await store.remove(did, id);
  expect(await store.history.list(did, id)).toEqual([]);
});

it('refuses copies that differ, lack their key, or are revoked', async () => {
  const keys = [createHolderKey(), createHolderKey()];
  const add = async (more, given = keys) =>
    store.addBatch(did, { copies: [await boundTo(keys[0]), await boundTo(keys[1], more)], keys: given });
  await issuer.publishStatus(1, [0b10]);
  await expect(add({ given_name: 'Eve' })).rejects.toThrow('do not say the same');
  await expect(add({}, [keys[0]])).rejects.toThrow('does not have');
  await expect(add(issuer.listedAt(1))).rejects.toThrow('revoked');
});

it('lets the first release see only what it can decode', async () => {
  const peer = await peerIssuer();
  const jwt = await peer.issue(did);
  const withoutIssuer = await peer.reissue(jwt, ({ vc }) => delete vc.issuer);
  for (const text of [jwt, withoutIssuer, await issuer.issue()]) await wallet.credentials.addText(text);
  const released = wallet.privateRecords.collection(
    'credentials',
    v.object({ version: v.literal(1), jwt: v.string() }),
  );
  expect((await released.list(did)).map(({ value }) => value.jwt)).toEqual([jwt]);
  expect(await store.list(did)).toHaveLength(3);
});
