import { expect, it } from 'vitest';
import { PASSWORD, unlockedVault } from './support.ts';

it('signs only while unlocked', async () => {
  const { vault } = await unlockedVault();
  const keyId = await vault.keys.importKey(await vault.deriveKey(0, 0, 'P-256'));
  await vault.lock();
  await expect(vault.keys.sign(keyId, Uint8Array.of(1))).rejects.toMatchObject({ code: 'locked' });
  await vault.unlock(PASSWORD);
  expect(await vault.keys.sign(keyId, Uint8Array.of(1))).toHaveLength(64);
});
