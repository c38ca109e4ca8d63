import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { TIMINGS } from '../../../lib/features/sync/timings.ts';
import { createUserPriority } from '../../../lib/features/sync/user-priority.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** How long sync stands back, where `underWayAt` gives the number of the user's changes at each moment. */
async function waitWith(underWayAt) {
  const start = performance.now();
  const elapsed = () => performance.now() - start;
  const priority = createUserPriority(TIMINGS, new AbortController().signal, () => underWayAt(elapsed()));
  priority.noteUserWrite();
  const waited = priority.yieldToUser().then(elapsed);
  await vi.runAllTimersAsync();
  return waited;
}

it('sends a single write at once', async () => {
  expect(await waitWith(() => 1)).toBe(0);
});

it('stands back during a burst whose commits lie far apart', async () => {
  expect(await waitWith((time) => (time < 600 ? 500 : 0))).toBe(600);
});

it('goes on in the end if the writes never stop', async () => {
  expect(await waitWith(() => 500)).toBeLessThan(TIMINGS.longestYield + TIMINGS.quiet);
});
