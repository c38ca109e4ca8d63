import { expect, it, onTestFinished, vi } from 'vitest';
import { createRetryLoop } from '../../../lib/features/sync/retry-loop.ts';
import { TIMINGS } from '../../../lib/features/sync/timings.ts';
import { createTasks } from '../../../lib/runtime/tasks.ts';

it('backs off up to a minute, with jitter, however often it is woken, and logs each unexpected error', async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const tries = [];
  async function fail() {
    tries.push(Date.now());
    throw new Error('Away');
  }
  const { signal } = new AbortController();
  const logged = [];
  const tasks = createTasks({ add: (name, error) => logged.push(`${name}: ${error.message}`) }, signal);
  const loop = createRetryLoop('pull', fail, { timings: TIMINGS, signal, tasks, changed() {} });
  while (tries.length < 13) {
    loop.wake();
    await vi.advanceTimersByTimeAsync(500);
  }
  expect(logged).toEqual(tries.map(() => 'pull: Away'));
  const gaps = tries.slice(1, 13).map((time, index) => time - tries[index]);
  for (const [index, gap] of gaps.entries()) {
    const ceiling = Math.min(1000 * 2 ** index, 60_000);
    expect(gap).toBeGreaterThanOrEqual(ceiling / 2);
    expect(gap).toBeLessThanOrEqual(ceiling);
  }
  expect(new Set(gaps.slice(6)).size).toBeGreaterThan(1);
});
