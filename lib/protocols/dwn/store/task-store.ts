import type { ManagedResumableTask, ResumableTaskStore } from '@tbd54566975/dwn-sdk-js';
import { SECOND } from '../../../base/time.ts';
import { cidOf } from '../sdk/content-ids.ts';
import type { Draft } from './draft.ts';

const GRAB_SECONDS = 60;

/** The engine notes a delete here while it runs. In a draft the note is gone again before the commit. */
export function taskStoreOn({ db, tasks }: Draft): Omit<ResumableTaskStore, 'open' | 'close' | 'clear'> {
  function hold(task: Omit<ManagedResumableTask, 'timeout'>, seconds: number): ManagedResumableTask {
    const held = { ...task, timeout: Date.now() + seconds * SECOND };
    tasks.set(task.id, held);
    return held;
  }

  async function read(id: string): Promise<ManagedResumableTask | undefined> {
    return tasks.changes.has(id) ? (tasks.changes.get(id) ?? undefined) : db.dwnTasks.get(id);
  }

  return {
    read,
    register: async (task, seconds) => hold({ id: cidOf(task), retryCount: 0, task }, seconds),
    delete: async (id) => tasks.set(id, null),

    async extend(id, seconds) {
      const task = await read(id);
      if (task) hold(task, seconds);
    },

    async grab(count) {
      const onDisk = (await db.dwnTasks.toArray()).filter(({ id }) => !tasks.changes.has(id));
      return [...onDisk, ...tasks.stored]
        .filter(({ timeout }) => timeout <= Date.now())
        .slice(0, count)
        .map((task) => hold({ ...task, retryCount: task.retryCount + 1 }, GRAB_SECONDS));
    },
  };
}
