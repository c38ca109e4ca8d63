import { describe, expect, it } from 'vitest';
import { fromBase64Url, toBase64Url } from '../../../lib/base/bytes.ts';
import { publicPart, thumbprint } from '../../../lib/base/crypto/jwk.ts';
import { decodeJwt, signJwt } from '../../../lib/base/crypto/jws.ts';
import { generateKey, privateKeyFromBytes } from '../../../lib/base/crypto/keys.ts';
import { createSign } from '../../../lib/base/crypto/signatures.ts';
import { decodeTextFile } from '../../../lib/base/text-file.ts';
import { didDhtDocument } from '../../../lib/protocols/did/dht/identifier.ts';
import { putPacket } from '../../../lib/protocols/did/dht/relays.ts';
import { signPacket } from '../../../lib/protocols/did/dht/signed-packet.ts';
import { didJwkDocument, didJwkOf } from '../../../lib/protocols/did/methods/jwk.ts';
import { readIdentityFile } from '../../../lib/protocols/did/portable-did.ts';
import { verifyDidSignature } from '../../../lib/protocols/did/verify.ts';
import {
  lineTo,
  link,
  lookUp,
  newDevice,
  newRelay,
  newWebsite,
  publishedIdentity,
  serviceNames,
} from './support.ts';

const key = generateKey('Ed25519');
const document = didDhtDocument(key);
const portable = { uri: document.id, document, metadata: {}, privateKeys: [key] };
const json = JSON.stringify(portable, null, 2);
const changed = (members) => JSON.stringify({ ...portable, ...members });

async function imported(file, relay) {
  const device = await newDevice([relay ?? (await newRelay())]);
  const { did } = await device.identities.import({ text: JSON.stringify(file), name: 'Imported' });
  return { ...device, did };
}

describe('the file', () => {
  it.each([
    ['with a byte-order mark', Buffer.from(`\ufeff${json}`)],
    ['in UTF-16', Buffer.from(`\ufeff${json}`, 'utf16le')],
    ['in big-endian UTF-16 with no mark', Buffer.from(json, 'utf16le').swap16()],
    ['with CRLF', Buffer.from(`\r\n${json.replaceAll('\n', '\r\n')}\r\n`)],
    ['inside a quoted string', Buffer.from(JSON.stringify(json))],
    ['inside a Markdown fence', Buffer.from(['```json', json, '```', ''].join('\n'))],
    ['with padded base64', Buffer.from(json.replace(/("[xd]": "[\w-]+)/g, '$1='))],
    ['with no metadata, as Rust writes it', Buffer.from(changed({ metadata: undefined }))],
  ])('%s reads like a clean one', (_form, bytes) => {
    expect(readIdentityFile(decodeTextFile(bytes))).toEqual(portable);
  });

  it('inside a PortableIdentity gives its name too', () => {
    const wrapped = { portableDid: portable, metadata: { name: 'Social', tenant: 'did:example:agent' } };
    expect(readIdentityFile(JSON.stringify(wrapped))).toEqual({ ...portable, name: 'Social' });
  });

  it.each([
    ['This file is empty', ' \n'],
    ['not JSON, or it is cut short', json.slice(0, -10)],
    ['Look at line 2.', json.replace('\n', '\n// Mine\n')],
    ['the limit is 200 kB', json.padEnd(200_001)],
    ['not an identity file', '[1, 2]'],
    ['a public DID document', JSON.stringify(document)],
    ['uri is not a DID', changed({ uri: 'ada' })],
    ['that of another DID', changed({ uri: 'did:example:other' })],
    ['holds no private key', changed({ privateKeys: [] })],
    ['privateKeys.0.d is missing', changed({ privateKeys: [publicPart(key)] })],
    ['key 1 of the file is not a whole', changed({ privateKeys: [{ ...key, d: key.d.slice(0, 20) }] })],
    ['does not match its public part', changed({ privateKeys: [{ ...key, d: generateKey('Ed25519').d }] })],
    ['key 2 of the file matches no key', changed({ privateKeys: [key, generateKey('P-256')] })],
  ])('is refused with "%s", and no key in the message', (message, text) => {
    expect(() => readIdentityFile(text)).toThrow(message);
    expect(() => readIdentityFile(text)).not.toThrow(key.d.slice(0, 12));
  });
});

it("takes web5-go's forms: a 64-byte key, short coordinates, and ids under another DID", async () => {
  // The x of this key starts with a zero byte.
  const second = privateKeyFromBytes('secp256k1', new Uint8Array(32).fill(153, 31));
  expect(fromBase64Url(second.x)[0]).toBe(0);
  const short = { ...second, x: toBase64Url(fromBase64Url(second.x).subarray(1)) };
  const name = await thumbprint(second);
  const id = `did:dht:other#${name}`;
  const method = {
    id,
    type: 'JsonWebKey',
    controller: document.id.slice(8),
    publicKeyJwk: publicPart(short),
  };
  const long = { ...key, d: toBase64Url(Buffer.concat([key.d, key.x].map(fromBase64Url))) };
  const relay = await newRelay();
  const { identities, did } = await imported(
    {
      uri: document.id,
      privateKeys: [long, short],
      document: {
        ...document,
        verificationMethod: [...document.verificationMethod, method],
        keyAgreement: [id],
      },
      metadata: null,
    },
    relay,
  );
  await identities.publishNow(did);
  expect((await lookUp(relay, did)).didDocument.keyAgreement).toEqual([`${did}#${name}`]);
  expect(await identities.encryptionKey(did)).toMatchObject({ keyId: `${did}#${name}`, privateKey: second });
  expect((await identities.export(did)).privateKeys).toMatchObject([key, second]);
});

it('a private key that was left in the document is not stored with it', async () => {
  const { did: uri } = await newWebsite();
  const verificationMethod = [
    { id: '#key', type: 'JsonWebKey', controller: uri, publicKeyJwk: key, privateKeyJwk: key },
  ];
  const { db } = await imported({ uri, document: { id: uri, verificationMethod }, privateKeys: [key] });
  const stored = JSON.stringify(await db.identities.toArray());
  expect(stored).toContain(key.x);
  expect(stored).not.toContain(key.d);
});

it("takes web5-rs's did:jwk, whose algorithm is named Ed25519", async () => {
  const publicKeyJwk = { alg: 'Ed25519', ...publicPart(key) };
  const uri = `did:jwk:${Buffer.from(JSON.stringify(publicKeyJwk)).toString('base64url')}`;
  const verificationMethod = [{ id: `${uri}#0`, type: 'JsonWebKey', controller: uri, publicKeyJwk }];
  const { identities, resolver } = await imported({
    uri,
    document: { id: uri, verificationMethod, authentication: [`${uri}#0`] },
    privateKeys: [{ ...publicKeyJwk, d: key.d }],
  });
  const jwt = await signJwt(await identities.signer(uri), {});
  expect(await verifyDidSignature(decodeJwt(jwt), resolver)).toBe(uri);
});

it('a refused import leaves no key behind', async () => {
  const { identities, vault } = await newDevice([await newRelay()]);
  const service = [{ id: '#long', type: 'Long', serviceEndpoint: `https://a.example/${'x'.repeat(1000)}` }];
  const text = changed({ document: { ...document, service } });
  await expect(identities.import({ text, name: 'Large' })).rejects.toThrow('allows 996');
  await expect(identities.import({ text: json, name: ' ' })).rejects.toThrow('Give the identity a name');
  expect(await vault.keys.hasKey(await thumbprint(key))).toBe(false);
});

it('two wallets that import a single key get the same encryption key', async () => {
  const uri = didJwkOf(key);
  const file = { ...portable, uri, document: didJwkDocument(uri) };
  const [one, other] = [await imported(file), await imported(file)];
  expect(await one.identities.encryptionKey(uri)).toEqual(await other.identities.encryptionKey(uri));
});

it('refuses a DID that the keys do not control, one that is deactivated, and one that is there', async () => {
  const relay = await newRelay();
  const { identities } = await imported(portable, relay);
  await expect(identities.previewImport(json)).rejects.toThrow('in the wallet already, as Imported');

  const stranger = generateKey('Ed25519');
  const claiming = (uri) => changed({ uri, document: { ...document, id: uri } });
  const strangersDht = didDhtDocument(stranger);
  await expect(identities.previewImport(claiming(strangersDht.id))).rejects.toThrow('lacks the private key');
  await expect(identities.previewImport(claiming(didJwkOf(stranger)))).rejects.toThrow(
    'can sign for this DID',
  );

  const packet = await signPacket(
    { document: strangersDht, deactivated: true },
    5n,
    await createSign(stranger),
  );
  await putPacket([relay.url], strangersDht.id, packet);
  const text = changed({ uri: strangersDht.id, document: strangersDht, privateKeys: [stranger] });
  await expect(identities.import({ text, name: 'Gone' })).rejects.toThrow('has been deactivated');
  expect(await identities.list()).toHaveLength(1);
});

describe('a file that is older than the published document', () => {
  async function staleFile() {
    const relay = await newRelay();
    const owner = await newDevice([relay]);
    const did = await publishedIdentity(owner);
    await owner.identities.setService(did, link('old'));
    const text = JSON.stringify(await owner.identities.export(did));
    await owner.identities.removeService(did, 'old');
    await owner.identities.setService(did, link('new'));
    await owner.identities.publishNow(did);
    const line = await lineTo(relay);
    return { ...(await newDevice([line])), relay, line, did, text };
  }

  it.each([
    ['published', 'new'],
    ['file', 'old'],
  ])('shows the difference, and can keep the %s version', async (keep, service) => {
    const { identities, relay, did, text } = await staleFile();
    expect((await identities.previewImport(text)).differences).toEqual([
      { part: 'Service #old', ours: 'LinkedDomains\nhttps://old.example' },
      { part: 'Service #new', theirs: 'LinkedDomains\nhttps://new.example' },
    ]);
    await expect(identities.import({ text, name: 'Undecided' })).rejects.toThrow('differs');
    await identities.import({ text, name: 'Chosen', keep });
    await identities.publishNow(did);
    expect(serviceNames((await identities.get(did)).document)).toEqual([service]);
    expect(serviceNames((await lookUp(relay, did)).didDocument)).toEqual([service]);
  });

  it('does not bury it when imported offline', async () => {
    const { identities, relay, line, did, text } = await staleFile();
    line.state = 'down';
    expect((await identities.previewImport(text)).problem).toMatch(/503/);
    await identities.import({ text, name: 'Offline' });
    line.state = 'up';
    await identities.publishNow(did);
    expect(serviceNames((await identities.get(did)).document)).toEqual(['new']);
    expect(serviceNames((await lookUp(relay, did)).didDocument)).toEqual(['new']);
  });
});
