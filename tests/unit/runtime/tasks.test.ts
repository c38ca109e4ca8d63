import { afterEach, expect, test, vi } from 'vitest';
import { WalletError } from '../../../lib/base/errors.ts';
import { createTasks } from '../../../lib/runtime/tasks.ts';

function setUp() {
  const [lifetime, logged] = [new AbortController(), []];
  const tasks = createTasks({ add: (name) => logged.push(name) }, lifetime.signal);
  return { tasks, logged, stop: () => lifetime.abort() };
}

afterEach(() => vi.useRealTimers());

test('logs unexpected errors, passes over expected ones, and never rejects', async () => {
  const { tasks, logged } = setUp();
  const errors = {
    refusal: new WalletError('locked', 'The wallet is locked.'),
    fullDisk: new DOMException('', 'QuotaExceededError'),
    cutOff: new DOMException('', 'AbortError'),
    failedTransaction: Object.assign(new DOMException('', 'AbortError'), { inner: new RangeError() }),
    bug: new TypeError(),
  };
  for (const [name, error] of Object.entries(errors)) await tasks.run(name, () => Promise.reject(error));
  await tasks.run('thrown at once', () => JSON.parse('{'));
  expect(logged).toEqual(['failedTransaction', 'bug', 'thrown at once']);
});

test('a timer logs its failure, and can be called off', async () => {
  vi.useFakeTimers();
  const { tasks, logged } = setUp();
  tasks.after('kept', 10, () => JSON.parse('{'));
  tasks.after('called off', 10, () => JSON.parse('{'))();
  await vi.runAllTimersAsync();
  expect(logged).toEqual(['kept']);
});

test('after a stop nothing runs, waits or is logged', async () => {
  vi.useFakeTimers();
  const { tasks, logged, stop } = setUp();
  const work = vi.fn();
  tasks.after('before', 10, work);
  stop();
  tasks.after('after', 10, work);
  await tasks.run('run', work);
  tasks.report('report', new TypeError());
  expect(vi.getTimerCount()).toBe(0);
  expect(work).not.toHaveBeenCalled();
  expect(logged).toEqual([]);
});
