// What the published server holds, as the published engine reads it with the identity's exported keys.
import { randomBytes } from 'node:crypto';
import { expect } from '@playwright/test';
import {
  DataStream,
  Encryption,
  HdKey,
  Records,
  RecordsQuery,
  RecordsRead,
  RecordsWrite,
} from '@tbd54566975/dwn-sdk-js';
import { launch } from 'bearer-wallet/testing';
import { WALLET_PROTOCOL } from '../../../lib/protocols/dwn/reserved-protocols.ts';
import { issueSampleCredential } from '../../../sandbox/dapp/sample-credential.ts';
import { askForQuote } from '../../../sdk/testing/payments.ts';
import { serveSite, test } from '../../support/e2e.ts';
import { exportedKeys, sendToServer } from './as-peer.ts';
import { callWallet, connectedPage } from './support.ts';

const NOTES = {
  protocol: 'https://notes.example/protocol',
  published: false,
  types: { note: {} },
  structure: { note: {} },
};
const NOTE = { protocol: NOTES.protocol, protocolPath: 'note', dataFormat: 'text/plain' };
const SCHEMA = 'https://schema.example/Note';
const IBAN = 'DE89370400440532013000';

test.describe.configure({ mode: 'serial' });

let wallet, site, app, page, signer, root;

const askServer = (message, body) => sendToServer(wallet.sandbox.dwnUrl, wallet.did, message, body);

/** A record as the server hands it over, and its text once dwn-sdk-js has decrypted that. */
async function fetchAndOpen(recordId) {
  const { entry, data } = await askServer(
    (await RecordsRead.create({ filter: { recordId }, signer })).message,
  );
  const message = entry.recordsWrite;
  const key = { ...root, derivationScheme: message.encryption.keyEncryption[0].derivationScheme };
  const opened = await Records.decrypt(message, key, DataStream.fromBytes(data));
  return {
    message,
    inClear: JSON.stringify(entry) + data.toString(),
    text: Buffer.from(await DataStream.toBytes(opened)).toString(),
  };
}

test.beforeAll(async () => {
  [wallet, site] = await Promise.all([launch(), serveSite()]);
  app = await connectedPage(wallet, site, NOTES);
  page = await wallet.dashboard();
  ({ signer, root } = await exportedKeys(wallet, page));
});

test.afterAll(() => Promise.all([wallet?.close(), site?.stop()]));

test('all that the wallet keeps for itself is encrypted, under tags that say nothing', async () => {
  const { did, sandbox } = wallet;
  const [{ did: pfiDid }] = sandbox.pfis;
  const credential = await issueSampleCredential(did, 'LibraryCard', { name: 'Augusta King' });
  const contact = { name: 'Aunt Beatrix', currency: 'EUR', kind: 'SEPA', details: { iban: IBAN } };
  await callWallet(page, 'identity.setProfile', { did, name: 'Night shift' });
  await callWallet(page, 'credential.add', { text: credential });
  await callWallet(page, 'contact.save', { contact });
  const fields = { 'Account holder': 'Cornelius Payee', IBAN };
  const exchangeId = await askForQuote(page, { pfiDid, amount: '25', payoutCurrency: 'EUR', fields });
  await page.getByRole('timer').waitFor();
  const secrets = ['Night shift', credential, contact.name, IBAN, 'Cornelius Payee', exchangeId, pfiDid];

  let records;
  await expect(async () => {
    await wallet.synced();
    const filter = { dateCreated: { from: '2000-01-01T00:00:00.000000Z' } };
    const { entries } = await askServer((await RecordsQuery.create({ filter, signer })).message);
    records = await Promise.all(entries.map(({ recordId }) => fetchAndOpen(recordId)));
    expect(secrets.filter((secret) => !records.some(({ text }) => text.includes(secret)))).toEqual([]);
  }).toPass({ timeout: 120_000 });

  const blinded = expect.stringMatching(/^[\w-]{22}$/);
  const names = ['identities', 'credentials', 'exchanges', 'contacts', 'providers'];
  for (const { message, inClear } of records) {
    expect(message.descriptor).toMatchObject({ protocol: WALLET_PROTOCOL, protocolPath: 'entry' });
    expect(message.descriptor.tags).toEqual({ collection: blinded, key: blinded });
    expect([...secrets, ...names, site.url].filter((secret) => inClear.includes(secret))).toEqual([]);
  }
  expect(new Set(records.map(({ message }) => message.descriptor.tags.collection)).size).toBe(names.length);
});

test("dwn-sdk-js decrypts a site's records, by protocol path and by schema", async () => {
  const written = [
    ['Für niemanden sonst', NOTE],
    ['Longer than a message holds. '.repeat(2000), { schema: SCHEMA, dataFormat: 'text/plain' }],
  ];
  const recordIds = await app.evaluate(async (all) => {
    const create = ([data, message]) => web5.dwn.records.create({ data, message, encrypt: true });
    return (await Promise.all(all.map(create))).map(({ record }) => record.id);
  }, written);
  await wallet.synced();
  const records = await Promise.all(recordIds.map(fetchAndOpen));
  expect(records.map(({ text }) => text)).toEqual(written.map(([text]) => text));
  expect(records.map(({ inClear }) => inClear).join()).not.toMatch(/niemanden|Longer than/);
  expect(records.map(({ message }) => message.encryption)).toMatchObject(
    ['protocolPath', 'schemas'].map((derivationScheme) => ({
      algorithm: 'A256CTR',
      keyEncryption: [{ algorithm: 'ECIES-ES256K', derivationScheme }],
    })),
  );
});

test('a record that dwn-sdk-js encrypted shows on the Records screen, backed up, and to the site', async () => {
  const text = 'Sealed by the published engine';
  const [key, initializationVector, derivationScheme] = [randomBytes(32), randomBytes(16), 'protocolPath'];
  const plaintext = DataStream.fromBytes(Buffer.from(text));
  const data = await DataStream.toBytes(
    await Encryption.aes256CtrEncrypt(key, initializationVector, plaintext),
  );
  const publicKey = await HdKey.derivePublicKey(root, [derivationScheme, NOTE.protocol, NOTE.protocolPath]);
  const keyEncryptionInputs = [{ derivationScheme, publicKeyId: root.rootKeyId, publicKey }];
  const encryptionInput = { key, initializationVector, keyEncryptionInputs };
  const { message } = await RecordsWrite.create({ ...NOTE, data, encryptionInput, signer });
  const screen = await wallet.dashboard('/records');
  expect((await askServer(message, data)).status.code).toBe(202);

  await expect(screen.getByRole('link', { name: text })).toContainText('Backed up');
  const read = async (recordId) =>
    (await web5.dwn.records.read({ message: { filter: { recordId } } })).record.data.text();
  expect(await app.evaluate(read, message.recordId)).toBe(text);
});

test('a record says that it waits while its server is down', async () => {
  const screen = await wallet.dashboard('/records');
  await wallet.sandbox.dwn.stop();
  await app.evaluate((message) => web5.dwn.records.create({ data: 'Written offline', message }), NOTE);
  await expect(screen.getByRole('link', { name: 'Written offline' })).toContainText('Waiting');
  await expect(screen.getByRole('link', { name: 'Für niemanden sonst' })).toContainText('Backed up');
});
