import { createKeyedLock } from '../../../base/locks.ts';
import { MINUTE } from '../../../base/time.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { Keyring } from '../../vault/types.ts';
import type { AppSettings, UnconfirmedApp } from '../tables.ts';
import type { AppKey, DelegatedAppDependencies, DelegatedApps } from './delegated-apps.ts';

export interface UnconfirmedAppDependencies
  extends Pick<DelegatedAppDependencies, 'changes' | 'identities' | 'sync'> {
  db: AppSettings;
  tasks: Tasks;
  platform: Pick<Platform, 'every' | 'notify'>;
  vault: Pick<Keyring, 'isUnlocked' | 'onLockChange'>;
}

// As long as the relay keeps the answer.
const TIME_TO_CONFIRM = 10 * MINUTE;
const CHECK_MINUTES = 5;

/**
 * The relay never says whether the app got the answer and the right PIN. So new grants are revoked
 * unless the user confirms, or a change by the app arrives, in time.
 */
export function createUnconfirmedApps(dependencies: UnconfirmedAppDependencies, apps: DelegatedApps) {
  const { db, platform, changes, tasks, identities, sync, vault } = dependencies;
  const setting = db.setting['connect.probation'];
  const lock = createKeyedLock();
  const underWay = new Set<string>();

  function update(delegateDid: string, replacement?: UnconfirmedApp): Promise<void> {
    return lock('list', async () => {
      const all = await setting.get();
      const others = all.filter((app) => app.delegateDid !== delegateDid);
      if (!replacement && others.length === all.length) return;
      await setting.set(others.concat(replacement ?? []));
      changes.emit('connect');
    });
  }

  async function overdue(): Promise<UnconfirmedApp[]> {
    const all = await lock('list', setting.get);
    return all.filter(
      ({ delegateDid, deadline = 0 }) => !underWay.has(delegateDid) && deadline <= Date.now(),
    );
  }

  async function revokeOverdue(): Promise<void> {
    const due = await overdue();
    if (due.length === 0 || !(await vault.isUnlocked())) return;
    // The app's first change may be waiting on a server.
    await Promise.all(
      due
        .filter(({ deadline }) => deadline)
        .map(({ did }) => tasks.run('sync before revoking', () => sync.syncNow(did))),
    );
    for (const app of await overdue()) {
      if (await identities.get(app.did)) await apps.revoke(app);
      await update(app.delegateDid);
      if (!app.deadline) continue;
      const message = 'You did not confirm that it had connected, so its access was revoked.';
      await platform.notify({ title: 'An app was not connected', message, route: '/apps' });
    }
  }

  // What fails stays on the list for the next check.
  const check = (): Promise<void> => tasks.run('revoke unconfirmed apps', () => lock('check', revokeOverdue));

  apps.onUsed((delegateDid) => tasks.run('confirm an app', () => update(delegateDid)));
  vault.onLockChange(check);
  platform.every('connect.probation', CHECK_MINUTES, check);
  void check();

  return {
    list: setting.get,
    end: (delegateDid: string): Promise<void> => update(delegateDid),

    /** Notes the app on disk before `handOver` issues anything, so that no stop can leave a grant behind. */
    async during(app: AppKey, handOver: () => Promise<void>): Promise<void> {
      underWay.add(app.delegateDid);
      try {
        await update(app.delegateDid, app);
        await handOver();
        await update(app.delegateDid, { ...app, deadline: Date.now() + TIME_TO_CONFIRM });
        tasks.after('revoke unconfirmed apps', TIME_TO_CONFIRM, check);
      } finally {
        underWay.delete(app.delegateDid);
        await check();
      }
    },
  };
}
