import { expect, test, vi } from 'vitest';
import { createLockState, unlockAtNextStart } from '../../../lib/features/vault/lock-state.ts';
import { baseServices } from '../../support/base-services.ts';

async function afterFailedRead() {
  const { db, platform, tasks, problems } = baseServices();
  await unlockAtNextStart(platform.session, new Uint8Array(32));
  vi.spyOn(platform.session, 'get').mockRejectedValueOnce(new TypeError());
  const state = createLockState(db, platform, tasks, { get: async () => 15 });
  await expect.poll(problems.list).toMatchObject([{ task: 'resume the unlock' }]);
  return state;
}

test('a failed read of the saved unlock is tried again', async () => {
  expect(await (await afterFailedRead()).current()).toBeDefined();
});

test('a lock holds even if the saved unlock could not be read before it', async () => {
  const state = await afterFailedRead();
  await state.lock();
  expect(await state.current()).toBeUndefined();
});
