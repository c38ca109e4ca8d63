import { afterEach, describe, expect, it, vi } from 'vitest';
import { randomBytes, toBase64Url } from '../../../lib/base/bytes.ts';
import { generateKey } from '../../../lib/base/crypto/keys.ts';
import { verifySignature } from '../../../lib/base/crypto/signatures.ts';
import { MINUTE } from '../../../lib/base/time.ts';
import { generatePhrase } from '../../../lib/features/vault/phrase.ts';
import { createVault } from '../../../lib/features/vault/vault.ts';
import { baseServices } from '../../support/base-services.ts';
import { PASSWORD, restartBrowser, restartWorker, unlockedVault } from './support.ts';

const DATA = Uint8Array.of(1, 2, 3);
const passTime = (milliseconds) => vi.setSystemTime(Date.now() + milliseconds);

afterEach(() => vi.useRealTimers());

describe('keys', () => {
  it.each(['Ed25519', 'secp256k1', 'P-256'])('signs on %s, and only while unlocked', async (curve) => {
    const { vault } = await unlockedVault();
    const key = generateKey(curve);
    const keyId = await vault.keys.importKey(key);
    expect(await verifySignature(key, await vault.keys.sign(keyId, DATA), DATA)).toBe(true);
    const sealed = await vault.seal(DATA);
    await vault.lock();
    for (const use of [
      () => vault.keys.sign(keyId, DATA),
      () => vault.keys.exportKey(keyId),
      () => vault.deriveKey(0, 0, curve),
      () => vault.unseal(sealed),
      () => vault.phrase(),
    ]) {
      await expect(use()).rejects.toMatchObject({ code: 'locked' });
    }
    await vault.unlock(PASSWORD);
    expect(await vault.keys.exportKey(keyId)).toEqual(key);
    expect(await vault.unseal(sealed)).toEqual(DATA);
  });

  it('stops signing with a removed key, and refuses one key in the row of another', async () => {
    const { vault, db } = await unlockedVault();
    const [first, second] = [
      await vault.keys.importKey(generateKey('Ed25519')),
      await vault.keys.importKey(generateKey('Ed25519')),
    ];
    await db.wrappedKeys.put({ ...(await db.wrappedKeys.get(first)), keyId: second });
    await expect(vault.keys.sign(second, DATA)).rejects.toThrow('is damaged');
    await vault.keys.sign(first, DATA);
    await vault.keys.removeKey(first);
    await expect(vault.keys.sign(first, DATA)).rejects.toThrow('no private key');
  });
});

describe('locking', () => {
  it('outlives the worker, but not the browser', async () => {
    const wallet = await unlockedVault();
    expect(await restartWorker(wallet).vault.isUnlocked()).toBe(true);
    expect(await restartBrowser(wallet).vault.status()).toMatchObject({ state: 'locked' });
  });

  it('comes after 15 minutes without the user, however busy the keys are', async () => {
    const wallet = await unlockedVault();
    const keyId = await wallet.vault.keys.importKey(generateKey('Ed25519'));
    passTime(14 * MINUTE);
    await wallet.vault.noteActivity();
    passTime(14 * MINUTE);
    const { vault, platform } = restartWorker(wallet);
    const events = [];
    vault.onLockChange((event) => events.push(event));
    await vault.keys.sign(keyId, DATA);
    passTime(MINUTE);
    await platform.ring('vault.autoLock');
    expect(events).toEqual([{ unlocked: false }]);
    expect(platform.session.values.size).toBe(0);
  });

  it('is not undone by input after the deadline, and follows the setting', async () => {
    const { vault } = await unlockedVault();
    await vault.setAutoLock(1);
    passTime(MINUTE);
    await vault.noteActivity();
    expect(await vault.isUnlocked()).toBe(false);
  });

  it('comes with the screen lock, also when that wakes the worker', async () => {
    const { vault, platform } = restartWorker(await unlockedVault());
    const locked = new Promise((resolve) => vault.onLockChange(resolve));
    platform.lockScreen();
    expect(await locked).toEqual({ unlocked: false });
  });
});

describe('the password', () => {
  it('is stretched with Argon2id at 64 MiB, 3 passes and 4 lanes, in any Unicode form', async () => {
    const base = baseServices();
    const vault = createVault(base);
    await expect(vault.create({ phrase: generatePhrase(), password: '123 456 ' })).rejects.toThrow(
      'at least 8',
    );
    await vault.create({ phrase: generatePhrase(), password: 'crème brûlée'.normalize('NFC') });
    expect((await base.db.vault.get('header')).value.password).toMatchObject({
      kdf: 'argon2id',
      memoryKiB: 65536,
      passes: 3,
      lanes: 4,
    });
    await vault.requirePassword('crème brûlée'.normalize('NFD'));
    await expect(vault.create({ phrase: generatePhrase(), password: PASSWORD })).rejects.toThrow(
      'already set up',
    );
  });

  it('waits longer after each wrong try, across restarts and parallel tries', async () => {
    passTime(0);
    const wallet = restartBrowser(await unlockedVault());
    const tries = await Promise.allSettled([1, 2, 3, 4].map(() => wallet.vault.unlock('wrong')));
    expect(tries.map(({ reason }) => reason.code)).toEqual([
      'forbidden',
      'forbidden',
      'forbidden',
      'rateLimited',
    ]);
    const { vault } = restartBrowser(wallet);
    await expect(vault.unlock(PASSWORD)).rejects.toThrow('Try again in 2 seconds');
    const waits = [];
    for (let count = 0; count < 11; count++) {
      waits.push(((await vault.status()).retryAt - Date.now()) / 1000);
      passTime(waits.at(-1) * 1000);
      await expect(vault.requirePassword('wrong')).rejects.toThrow('Wrong password.');
    }
    expect(waits).toEqual([2, 4, 8, 16, 32, 64, 128, 256, 512, 900, 900]);
    passTime(15 * MINUTE);
    await vault.unlock(PASSWORD);
    expect((await vault.status()).retryAt).toBe(0);
  });

  it('changes all or nothing', async () => {
    const wallet = await unlockedVault();
    await expect(wallet.vault.changePassword('wrong', 'a new password')).rejects.toThrow('Wrong password.');
    const put = wallet.db.vault.put.bind(wallet.db.vault);
    const full = vi
      .spyOn(wallet.db.vault, 'put')
      .mockImplementation((row) =>
        row.key === 'header' ? Promise.reject(new Error('Disk full')) : put(row),
      );
    await expect(wallet.vault.changePassword(PASSWORD, 'a new password')).rejects.toThrow('Disk full');
    full.mockRestore();
    await restartBrowser(wallet).vault.unlock(PASSWORD);

    // Stopped between the two copies.
    vi.spyOn(wallet.platform.local, 'set').mockRejectedValueOnce(new Error('Stopped'));
    await wallet.vault.changePassword(PASSWORD, 'a new password');
    const { vault, db, platform } = restartBrowser(wallet);
    await vault.unlock('a new password');
    expect(await vault.phrase()).toBe(wallet.phrase);
    expect(await platform.local.get('vault.header')).toEqual((await db.vault.get('header')).value);
    await expect(vault.requirePassword(PASSWORD)).rejects.toThrow('Wrong password.');
  });

  it('is reset by the phrase of this wallet alone, and nothing is lost', async () => {
    const wallet = await unlockedVault();
    const sealed = await wallet.vault.seal(DATA);
    const { vault } = restartBrowser(wallet);
    await expect(vault.resetPassword(generatePhrase(), 'a new password')).rejects.toThrow('another wallet');
    await vault.resetPassword(wallet.phrase.toUpperCase(), 'a new password');
    expect(await vault.unseal(sealed)).toEqual(DATA);
  });
});

describe('the wallet PIN', () => {
  it('unlocks and confirms, and after a browser restart only once the password was given', async () => {
    const wallet = await unlockedVault();
    await expect(wallet.vault.setPin('12345', PASSWORD)).rejects.toThrow('six digits');
    await wallet.vault.setPin('123456', PASSWORD);
    await wallet.vault.requireConfirmation('123 456');
    await expect(wallet.vault.requirePassword('123456')).rejects.toThrow('Wrong password.');
    await wallet.vault.lock();
    await restartWorker(wallet).vault.unlock('１２３４５６');

    const { vault } = restartBrowser(wallet);
    await expect(vault.unlock('123456')).rejects.toThrow('Enter your password');
    await vault.unlock(PASSWORD);
    await vault.requireConfirmation('123456');
    await vault.removePin();
    await expect(vault.requireConfirmation('123456')).rejects.toThrow('Wrong password.');
  });

  it('falls back to the password after five wrong tries, across worker restarts', async () => {
    const wallet = await unlockedVault();
    await wallet.vault.setPin('123456', PASSWORD);
    await wallet.vault.lock();
    for (const message of ['4 tries left', '3 tries', '2 tries', '1 try', 'five times']) {
      await expect(restartWorker(wallet).vault.unlock('000000')).rejects.toThrow(message);
    }
    expect(wallet.platform.session.values.size).toBe(0);
    await expect(wallet.vault.unlock('123456')).rejects.toThrow('Enter your password');
    await wallet.vault.unlock(PASSWORD);
    expect(await wallet.vault.status()).toMatchObject({ state: 'unlocked', pin: 'ready' });
  });
});

it('opens with the PRF output of its passkey, and with no other', async () => {
  const wallet = await unlockedVault();
  const output = toBase64Url(randomBytes(32));
  await wallet.vault.setPasskey({ credentialId: 'id', prfInput: 'input' }, output, PASSWORD);
  const { vault } = restartBrowser(wallet);
  await expect(vault.unlockWithPasskey(toBase64Url(randomBytes(32)))).rejects.toThrow('does not open');
  await vault.unlockWithPasskey(output);
  expect(await vault.phrase()).toBe(wallet.phrase);
});
