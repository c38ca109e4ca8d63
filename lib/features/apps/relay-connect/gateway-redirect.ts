import type { Subscribe } from '../../../base/emitter.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Setting } from '../../../runtime/database/settings.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { AppSettings } from '../tables.ts';

export interface GatewayDependencies {
  db: AppSettings;
  platform: Pick<Platform, 'redirectGateway'>;
  changes: Changes;
  tasks: Tasks;
  resolver: { relays: Pick<Setting<string[]>, 'get'>; onRelaysChange: Subscribe };
}

/** Stock apps have TBD's closed did:dht gateway built in. This setting sends them to the user's relay. */
export function createGatewayRedirect({
  db,
  platform,
  changes,
  tasks,
  resolver,
}: GatewayDependencies): Setting<boolean> {
  const setting = db.setting['apps.redirectGateway'];
  const lock = createKeyedLock();

  const apply = (enabled: boolean): Promise<void> =>
    lock('rule', async () =>
      platform.redirectGateway(enabled ? (await resolver.relays.get())[0] : undefined),
    );

  resolver.onRelaysChange(() => tasks.run('redirect the gateway', async () => apply(await setting.get())));

  return {
    get: setting.get,
    async set(enabled) {
      await apply(enabled);
      await setting.set(enabled);
      changes.emit('connect');
    },
  };
}
