// Starts and stops the features. To them a stop is the same as the browser stopping the worker, which they
// must survive anyway: their connection to the database closes, their tasks end, and their platform goes
// dead. Each start makes all services anew, so no cache outlives the rows that it was read from.
import { deferred } from '../base/deferred.ts';
import { createEmitter, type Subscribe } from '../base/emitter.ts';
import { WalletError } from '../base/errors.ts';
import { createKeyedLock } from '../base/locks.ts';
import type { Changes, Topic } from './changes.ts';
import { eraseIdentity, type RowKeys } from './database/identity-rows.ts';
import { closeForGood, openDatabase } from './database/open.ts';
import { joinSchemas } from './database/schema.ts';
import type { FeatureList, Lifecycle, Runtime, StoppedWork } from './feature.ts';
import { scopePlatform } from './platform/scoped.ts';
import type { Platform } from './platform/types.ts';
import { createProblemLog, type ProblemLog } from './problem-log.ts';
import { createTasks } from './tasks.ts';

/** The features from one start to the next stop. */
export interface Started<Services, Methods, ForSites> {
  services: Services;
  methods: Methods;
  siteMethods: ForSites;
}

export interface RunningWallet<Services, Methods, ForSites> {
  /** The latest start, which may have been stopped since. */
  latest(): Started<Services, Methods, ForSites>;
  /** The same, once no restore or removal is under way. */
  ready(): Promise<Started<Services, Methods, ForSites>>;
  /** What any start has changed. */
  onChange: Subscribe<Topic>;
  onStop: Subscribe;
  onRestart: Subscribe;
  problems: ProblemLog;
  /** For a process that outlives the wallet. */
  stop(): void;
}

export function runFeatures<Services extends Runtime, Methods, ForSites>(
  { features }: FeatureList<Services, Methods, ForSites>,
  { platform, databaseName }: { platform: Platform; databaseName: string },
): RunningWallet<Services, Methods, ForSites> {
  const schema = joinSchemas(features);
  const allChanges: Changes = createEmitter();
  const problems = createProblemLog(platform.local, allChanges);
  const [stopped, restarted] = [createEmitter(), createEmitter()];
  const inTurn = createKeyedLock();
  let gap: Promise<unknown> = Promise.resolve();

  function start(): Started<Services, Methods, ForSites> & { stop(): void } {
    const lifetime = new AbortController();
    const tasks = createTasks(problems, lifetime.signal);
    const changes: Changes = createEmitter();
    changes.subscribe(allChanges.emit);
    const db = openDatabase(databaseName, schema);
    const services: Runtime = {
      db,
      changes,
      tasks,
      problems,
      lifecycle,
      platform: scopePlatform(platform, tasks),
    };
    for (const feature of features) Object.assign(services, feature.start(services));
    return {
      services: services as Services,
      methods: Object.assign({}, ...features.map((feature) => feature.methods(services))),
      siteMethods: Object.assign({}, ...features.map((feature) => feature.siteMethods(services))),
      stop() {
        lifetime.abort(new WalletError('unavailable', 'The wallet restarted meanwhile. Try again.'));
        for (const feature of features.toReversed()) feature.stop(services);
        closeForGood(db);
        stopped.emit();
      },
    };
  }

  async function restartAround(work: StoppedWork): Promise<void> {
    const { promise, resolve } = deferred();
    gap = promise;
    current.stop();
    const db = openDatabase(databaseName, schema);
    try {
      await platform.stayAwake(work({ db, session: platform.session, scratch: platform.scratch }));
    } finally {
      closeForGood(db);
      current = start();
      resolve();
      restarted.emit();
    }
  }

  const lifecycle: Lifecycle = {
    whileStopped: (work) => inTurn('restart', () => restartAround(work)),
    removeIdentity: (did) =>
      inTurn('restart', async () => {
        const more: RowKeys[] = [];
        for (const feature of features) more.push(...(await feature.releaseIdentity(current.services, did)));
        await restartAround(({ db }) => eraseIdentity(db, did, more));
      }),
  };

  let current = start();

  return {
    problems,
    latest: () => current,
    ready: () => gap.then(() => current),
    onChange: allChanges.subscribe,
    onStop: stopped.subscribe,
    onRestart: restarted.subscribe,
    stop: () => current.stop(),
  };
}
