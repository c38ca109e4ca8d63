import { loadOnce } from '../../../base/load-once.ts';
import { trimLargestGroup } from '../../../base/trim.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { CallReport } from '../../../runtime/transports/sites/call.ts';
import type { AppSettings } from '../tables.ts';

const SESSION_KEY = 'apps.calls';
const LENGTH = 500;
const BATCH_MILLISECONDS = 250;
const TEXT_LIMIT = 400;

export interface LoggedCall extends Omit<CallReport, 'describeInput' | 'reason'> {
  input: string;
  id: number;
  at: number;
}

interface CallLogDependencies {
  db: AppSettings;
  platform: Pick<Platform, 'session'>;
  changes: Changes;
  tasks: Tasks;
}

/** Developer mode, and its log of every site's latest calls. The log never reaches the disk. */
export function createCallLog({ db, platform, changes, tasks }: CallLogDependencies) {
  const setting = db.setting['apps.developerMode'];
  const load = loadOnce(async () => {
    const [enabled, calls = []] = await Promise.all([
      setting.get(),
      platform.session.get<LoggedCall[]>(SESSION_KEY),
    ]);
    return { enabled, calls };
  });
  let isSaveDue = false;

  async function save(): Promise<void> {
    isSaveDue = false;
    await platform.session.set(SESSION_KEY, (await load()).calls);
    changes.emit('app');
  }

  async function clear(): Promise<void> {
    (await load()).calls.length = 0;
    await save();
  }

  return {
    clear,
    isEnabled: async (): Promise<boolean> => (await load()).enabled,
    /** Newest first. */
    list: async (): Promise<LoggedCall[]> => (await load()).calls,

    async setEnabled(enabled: boolean): Promise<void> {
      await setting.set(enabled);
      (await load()).enabled = enabled;
      await clear();
    },

    async add({ describeInput, detail, reason, ...call }: CallReport): Promise<void> {
      const { enabled, calls } = await load();
      if (!enabled) return;
      const text = { input: describeInput(), detail: detail?.slice(0, TEXT_LIMIT) };
      calls.unshift({ ...call, ...text, id: (calls[0]?.id ?? 0) + 1, at: Date.now() });
      trimLargestGroup(calls, LENGTH, ({ origin }) => origin);
      if (!isSaveDue) tasks.after('save the call log', BATCH_MILLISECONDS, save);
      isSaveDue = true;
    },
  };
}

export type CallLog = ReturnType<typeof createCallLog>;
