import 'fake-indexeddb/auto';
import { Dexie } from 'dexie';
import { expect, it } from 'vitest';
import { generateKey } from '../../../lib/base/crypto/keys.ts';
import { generatePhrase } from '../../../lib/features/vault/phrase.ts';
import { isFromNewerVersion } from '../../../lib/runtime/database/version-guard.ts';
import { createDatabase } from '../../support/base-services.ts';
import { DATABASE_VERSION } from '../../support/stored-formats.ts';
import { PASSWORD, restartBrowser, unlockedVault } from './support.ts';

const copiesOf = ({ db, platform }) => ({
  database: {
    get: async () => (await db.vault.get('header'))?.value,
    set: (value) => db.vault.put({ key: 'header', value }),
  },
  storage: {
    get: () => platform.local.get('vault.header'),
    set: (value) => platform.local.set('vault.header', value),
  },
});
const setAside = async ({ db }) =>
  (await db.vault.where('key').startsWith('damaged/').toArray()).map(({ value }) => value);
const withOtherSalt = (header) => ({ ...header, password: { ...header.password, salt: 'A'.repeat(22) } });

it.each(['database', 'storage'])(
  'mends the copy in the %s from the other, and keeps the damaged one',
  async (place) => {
    const wallet = await unlockedVault();
    const copy = copiesOf(wallet)[place];
    const sound = await copy.get();
    await copy.set(withOtherSalt(sound));
    await restartBrowser(wallet).vault.unlock(PASSWORD);
    expect(await copy.get()).toEqual(sound);
    expect(await setAside(wallet)).toEqual([withOtherSalt(sound)]);
  },
);

it.each([
  ['unreadable', 'garbage', ['garbage', 'garbage']],
  ['gone', undefined, []],
])('with both copies %s, yields to its own phrase and to nothing else', async (_, value, kept) => {
  const wallet = await unlockedVault();
  const key = generateKey('P-256');
  const keyId = await wallet.vault.keys.importKey(key);
  await copiesOf(wallet).database.set(value);
  await (value ? copiesOf(wallet).storage.set(value) : wallet.platform.local.remove('vault.header'));
  const { vault } = restartBrowser(wallet);
  expect(await vault.status()).toEqual({ state: 'damaged' });
  await expect(vault.unlock(PASSWORD)).rejects.toThrow('damaged');
  await expect(vault.create({ phrase: generatePhrase(), password: PASSWORD })).rejects.toThrow(
    'already set up',
  );
  await expect(vault.resetPassword(generatePhrase(), PASSWORD)).rejects.toThrow('another wallet');
  await vault.resetPassword(wallet.phrase, PASSWORD);
  expect(await vault.keys.exportKey(keyId)).toEqual(key);
  expect(await setAside(wallet)).toEqual(kept);
});

it.each(['database', 'storage'])('refuses a newer vault in the %s, untouched', async (place) => {
  const wallet = await unlockedVault();
  await copiesOf(wallet)[place].set({ format: 2, unknown: true });
  const stored = async () => [await wallet.db.vault.toArray(), [...wallet.platform.local.values]];
  const before = await stored();
  const { vault } = restartBrowser(wallet);
  expect(await vault.status()).toEqual({ state: 'tooNew' });
  await expect(vault.unlock(PASSWORD)).rejects.toThrow('newer version');
  await expect(vault.resetPassword(wallet.phrase, PASSWORD)).rejects.toThrow('newer version');
  await expect(vault.create({ phrase: wallet.phrase, password: PASSWORD })).rejects.toThrow('already set up');
  expect(await stored()).toEqual(before);
});

it.each([
  ['more tables', { future: 'id' }],
  ['fewer tables', { vault: null }],
])('refuses a newer database with %s, untouched', async (_, change) => {
  const name = crypto.randomUUID();
  const newer = new Dexie(name);
  const ours = createDatabase(name).tables.map(({ name, schema }) => [
    name,
    [schema.primKey, ...schema.indexes].map(({ src }) => src).join(),
  ]);
  newer.version(DATABASE_VERSION + 1).stores({ ...Object.fromEntries(ours), ...change });
  await newer.settings.put({ key: 'kept', value: 1 });
  const tables = [...newer.backendDB().objectStoreNames];
  newer.close();

  const db = createDatabase(name);
  await expect(db.settings.clear()).rejects.toThrow('newer version');
  expect(await isFromNewerVersion(db)).toBe(true);
  await expect(db.settings.clear()).rejects.toThrow('newer version');

  await newer.open();
  expect(newer.backendDB().version).toBe((DATABASE_VERSION + 1) * 10);
  expect([...newer.backendDB().objectStoreNames]).toEqual(tables);
  expect(await newer.settings.count()).toBe(1);
  expect(await isFromNewerVersion(createDatabase(crypto.randomUUID()))).toBe(false);
});
