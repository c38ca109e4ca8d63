// A browser with the whole wallet in it, which can quit at any moment and keeps only its disk.
import { WalletError } from '../../../lib/base/errors.ts';
import { MINUTE } from '../../../lib/base/time.ts';
import { PASSWORD_COST } from '../../../lib/features/vault/password-wrap.ts';
import { memoryPlatform } from '../../support/platform.ts';
import { startWallet } from '../../support/wallet.ts';
import { runAs } from './clock.ts';

export const PASSWORD = 'correct horse battery';

// The real cost takes most of a second for each try.
Object.assign(PASSWORD_COST, { memoryKiB: 1024, passes: 1, lanes: 1 });

/** The wallet quit or restarted under a call, so the user does not know how it ended. */
export class Interrupted extends Error {}

/** Whether a screen would show this error to the user, as opposed to a fault in the wallet. */
export const isShown = (error) => error instanceof WalletError || error instanceof Interrupted;

function ringEvery(_name, minutes, task) {
  const timer = setInterval(task, minutes * MINUTE);
  return () => clearInterval(timer);
}

export function createDevice({ name, network, skew }) {
  const databaseName = crypto.randomUUID();
  let platform = memoryPlatform();
  let worker;
  let wallet;

  /** Runs `work` with the wallet's services, as code in its worker. */
  async function inside(work) {
    if (!worker) throw new Interrupted('The browser is closed.');
    const [own, { running }] = [worker, wallet];
    const { signal } = (await running.ready()).services.tasks;
    const working = runAs(own, async () => work(wallet));
    return Promise.race([working, own.quitting]).catch((error) => {
      throw own.hasQuit || signal.aborted ? new Interrupted('The wallet stopped meanwhile.') : error;
    });
  }

  const device = {
    name,
    network,
    inside,
    /** The devices whose disks it was set up from, through backup files. */
    ancestors: [],
    isOpen: () => Boolean(worker),
    /** Calls a method as a screen does. */
    page: (method, input) => inside(({ page }) => page(method, input)),
    isUnlocked: async () => device.isOpen() && (await device.page('vault.status')).state === 'unlocked',
    problems: () => wallet.running.problems.list(),

    async open() {
      await wallet?.running.ready();
      if (worker) return;
      const own = { network, skew, hasQuit: false };
      own.quitting = new Promise((_, reject) => Object.assign(own, { reject }));
      own.quitting.catch(() => {});
      worker = own;
      platform = { ...platform, every: ringEvery };
      wallet = runAs(own, () => startWallet({ name: databaseName, platform }));
      wallet.running.onChange((topic) => own.onProgress?.({ topic }));
    },

    /** With `workerOnly`, the browser stays open and the wallet unlocked. */
    quit({ workerOnly = false } = {}) {
      if (!worker) return;
      const own = worker;
      worker = undefined;
      Object.assign(own, { hasQuit: true, onProgress: undefined }).reject(new Interrupted());
      // A restore or a removal that is under way starts the features again when it ends.
      const { running } = wallet;
      running.onRestart(running.stop);
      runAs(own, running.stop);
      platform = memoryPlatform({
        local: platform.local,
        session: workerOnly ? platform.session : undefined,
      });
    },

    /** Quits at the first request, reply or stored change that `isMoment` picks. Without it, no longer. */
    quitWhen(isMoment) {
      if (worker) worker.onProgress = isMoment && ((event) => isMoment(event) && device.quit());
    },

    /** Opens and unlocks it, as far as that is needed. */
    async wake() {
      await device.open();
      const { state } = await device.page('vault.status');
      if (state === 'locked') await device.page('vault.unlock', { passwordOrPin: PASSWORD });
      else if (state === 'unlocked') await device.page('vault.noteActivity');
    },

    async discard() {
      device.quit();
      await Promise.all([network.stop(), wallet.running.ready()]);
      indexedDB.deleteDatabase(databaseName);
    },
  };
  return device;
}
