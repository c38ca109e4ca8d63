import type { ManagedResumableTask, ResumableTaskStore } from '@tbd54566975/dwn-sdk-js';
import { SECOND } from '../../../base/time.ts';
import { cidOf } from '../sdk/content-ids.ts';

const GRAB_SECONDS = 60;

/** The engine notes a delete here while it runs. A draft is stored whole or not at all, so no note need last. */
export function taskStoreInMemory(): Omit<ResumableTaskStore, 'open' | 'close'> {
  const tasks = new Map<string, ManagedResumableTask>();

  function hold(task: Omit<ManagedResumableTask, 'timeout'>, seconds: number): ManagedResumableTask {
    const held = { ...task, timeout: Date.now() + seconds * SECOND };
    tasks.set(task.id, held);
    return held;
  }

  return {
    read: async (id) => tasks.get(id),
    register: async (task, seconds) => hold({ id: cidOf(task), retryCount: 0, task }, seconds),
    clear: async () => tasks.clear(),

    async delete(id) {
      tasks.delete(id);
    },

    async extend(id, seconds) {
      const task = tasks.get(id);
      if (task) hold(task, seconds);
    },

    grab: async (count) =>
      [...tasks.values()]
        .filter(({ timeout }) => timeout <= Date.now())
        .slice(0, count)
        .map((task) => hold({ ...task, retryCount: task.retryCount + 1 }, GRAB_SECONDS)),
  };
}
