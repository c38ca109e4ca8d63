import { expect, it } from 'vitest';
import { thumbprint } from '../../../lib/base/crypto/jwk.ts';
import { suffixOf } from '../../../lib/protocols/did/dht/identifier.ts';
import { link, newDevice, newRelay, newWebsite, publishedIdentity } from './support.ts';

async function oneIdentity() {
  const relay = await newRelay();
  const device = await newDevice([relay]);
  return { ...device, relay, did: await publishedIdentity(device) };
}

it('identities share no key, and publish nothing of each other or of their names', async () => {
  const { identities, relay } = await oneIdentity();
  const picture = 'data:image/png;base64,UGljdHVyZQ==';
  const website = await newWebsite();
  for (const method of ['dht', 'jwk', 'key', 'web']) {
    for (const curve of ['Ed25519', 'secp256k1']) {
      const webAddress = `${website.url}/${curve}`;
      const { did } = await identities.create({ name: 'Personal', method, curve, webAddress });
      await identities.setProfile(did, { picture });
      if (method === 'dht') await identities.addKey(did, curve, ['authentication']);
    }
  }
  const faces = [];
  for (const { did, document } of await identities.list()) {
    let text = JSON.stringify(document);
    if (did.startsWith('did:dht:')) {
      await identities.publishNow(did);
      text += await (await fetch(`${relay.url}/${suffixOf(did)}`)).text();
    }
    const { privateKey } = await identities.encryptionKey(did);
    const keys = [privateKey, ...document.verificationMethod.map(({ publicKeyJwk }) => publicKeyJwk)];
    faces.push({ text, marks: [did.slice(8), ...keys.map(({ x }) => x)] });
  }
  expect(faces).toHaveLength(9);
  for (const face of faces) {
    const foreign = faces.filter((other) => other !== face).flatMap(({ marks }) => marks);
    const own = new Set(face.marks);
    expect(foreign.filter((mark) => own.has(mark) || face.text.includes(mark))).toEqual([]);
    expect(face.text).not.toMatch(/Personal|UGljdHVyZQ|derivation|bearer/i);
  }
});

it('a repeated request makes one identity, and requests at once make different ones', async () => {
  const { identities } = await oneIdentity();
  const made = await Promise.all(
    ['a', 'a', 'b'].map((requestId) => identities.create({ name: 'Site', requestId })),
  );
  expect(made.map(({ did }) => did === made[0].did)).toEqual([true, true, false]);
  expect(await identities.list()).toHaveLength(3);
});

it('an added key is named by its thumbprint, signs, and does not come back once removed', async () => {
  const { identities, did } = await oneIdentity();
  async function addKey() {
    await identities.addKey(did, 'secp256k1', ['assertionMethod']);
    return (await identities.get(did)).document.verificationMethod.at(-1);
  }
  const first = await addKey();
  expect(first.id).toBe(`${did}#${await thumbprint(first.publicKeyJwk)}`);
  expect((await identities.details(did)).keys.at(-1)).toMatchObject({ isHeld: true, isRemovable: true });
  await identities.removeKey(did, first.id);
  expect(JSON.stringify(await identities.get(did))).not.toContain(first.id);
  expect((await addKey()).id).not.toBe(first.id);
});

it('refuses a change that would break the identity, and says why', async () => {
  const { identities, did } = await oneIdentity();
  await identities.setServers(did, ['dwn.example']);
  await identities.setService(did, link('home'));
  const single = await identities.create({ name: 'Single', method: 'jwk' });
  const documents = async () => (await identities.list()).map(({ document }) => document);
  const before = await documents();
  const refusals = [
    ...['0', 'sig', 'enc'].map((id) => [() => identities.removeKey(did, id), 'This key stays']),
    [() => identities.addKey(did, 'Ed25519', ['keyAgreement']), 'only signs'],
    [() => identities.addKey(did, 'Ed25519', []), 'Choose what the key is for'],
    [() => identities.setService(did, link('home')), 'The name home is taken'],
    [() => identities.setService(did, link('sig')), 'The name sig is taken'],
    [() => identities.setService(did, link('dwn')), 'under Backup servers'],
    [() => identities.setService(did, link('blog', 'my blog')), 'is not an address'],
    [() => identities.setService(did, link('blog', 'https://a.example/;t=Other')), 'comma or semicolon'],
    [() => identities.setService(single.did, link('blog')), 'Only the documents of did:dht and did:web'],
    [() => identities.create({ name: ' \0\n' }), 'Give the identity a name'],
    [() => identities.create({ name: 'x'.repeat(81) }), 'at most 80'],
    [() => identities.create({ name: 'Site', method: 'web' }), 'address of your website'],
    [() => identities.release(did), 'The first identity stays'],
  ];
  for (const [change, message] of refusals) await expect(change()).rejects.toThrow(message);
  expect(await documents()).toEqual(before);
});

it('while locked, identities are listed and resolved, but sign and export nothing', async () => {
  const { identities, resolver, vault, did } = await oneIdentity();
  const signer = await identities.signer(did);
  await vault.lock();
  expect((await resolver.resolve(did)).didDocument).toEqual((await identities.list())[0].document);
  await expect(signer.sign(new Uint8Array(1))).rejects.toMatchObject({ code: 'locked' });
  await expect(identities.export(did)).rejects.toMatchObject({ code: 'locked' });
});
