import { createEmitter } from '../../../base/emitter.ts';
import { WalletError } from '../../../base/errors.ts';
import { loadOnce } from '../../../base/load-once.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { Database } from '../../../runtime/database/open.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { Prompts } from '../../prompts/prompts.ts';
import type { PromptSettings } from '../../prompts/tables.ts';
import type { AppSettings, AppTables, StoredConnection } from '../tables.ts';
import { type ActivityLog, createActivityLog } from './activity.ts';
import { type CallLog, createCallLog } from './call-log.ts';
import { intersectionOf, unionOf } from './grants.ts';
import { createLifetimes, type Duration, hasExpired, type Lifetime } from './lifetimes.ts';
import type { Connection, ConnectionDirectory, Grant } from './types.ts';

export interface ConnectionDependencies {
  db: Database & AppTables & AppSettings & PromptSettings;
  platform: Pick<Platform, 'session' | 'windows' | 'tellSite'>;
  changes: Changes;
  tasks: Tasks;
  identities: Pick<IdentityDirectory, 'get' | 'onChange'>;
  prompts: Pick<Prompts, 'withdraw'>;
}

export interface Connections extends ConnectionDirectory {
  activity: ActivityLog;
  calls: CallLog;
  find(origin: string, did?: string): Promise<StoredConnection | undefined>;
  require(origin: string, did?: string): Promise<StoredConnection>;
  list(): Promise<StoredConnection[]>;
  lifetime(duration: Duration, tabId: number): Promise<Lifetime>;
  put(connection: StoredConnection): Promise<void>;
  extend(origin: string, did: string, gained: { grants: Grant[]; definitions: string[] }): Promise<void>;
  /** Keeps only what the connection holds and `kept` names too. */
  narrow(origin: string, did: string, kept: Pick<Connection, 'grants' | 'mayPublish'>): Promise<void>;
  /** Without `did`, for every identity. */
  revoke(origin: string, did?: string): Promise<void>;
  blocked(): Promise<string[]>;
  setBlocked(origin: string, isBlocked: boolean): Promise<void>;
}

const termsOf = (connection?: Connection): string =>
  JSON.stringify([connection?.grants, connection?.mayPublish]);

export function createConnections(dependencies: ConnectionDependencies): Connections {
  const { db, platform, changes, tasks, identities, prompts } = dependencies;
  const activity = createActivityLog(dependencies);
  const calls = createCallLog(dependencies);
  const blocklist = db.setting['apps.blocked'];
  const changed = createEmitter<{ origin: string; did: string; ended: boolean }>();
  const sweepInBackground = (): void => void tasks.run('end connections', () => change(sweep));
  const lifetimes = createLifetimes(dependencies, sweepInBackground);
  const lock = createKeyedLock();
  let live: StoredConnection[] = [];
  const load = loadOnce(async () => {
    live = await db.connections.toArray();
    await sweep();
  });

  const change = (work: () => Promise<void>): Promise<void> => lock('all', () => load().then(work));
  const of = (origin: string, did?: string): StoredConnection[] =>
    live.filter((other) => other.origin === origin && (did === undefined || other.did === did));

  function announce({ origin, did }: Connection, replacement?: StoredConnection): void {
    if (termsOf(of(origin, did)[0]) !== termsOf(replacement)) {
      const detail = { did, permissions: replacement?.grants ?? [] };
      void tasks.run('tell a site', () => platform.tellSite(origin, 'permissionschange', detail));
    }
    live = live.filter((other) => other.origin !== origin || other.did !== did).concat(replacement ?? []);
    lifetimes.watch(live);
    changed.emit({ origin, did, ended: !replacement });
    changes.emit('app');
  }

  async function store(connection: StoredConnection, action: string): Promise<void> {
    await db.connections.put(connection);
    activity.add({ app: connection.origin, action, via: 'user', allowed: true });
    announce(connection, connection);
  }

  async function end(connection: Connection): Promise<void> {
    const { origin, did } = connection;
    await prompts.withdraw(origin);
    await db.connections.delete([origin, did]);
    announce(connection);
    // A site may hold several identities, and is connected while it holds any.
    if (of(origin).length > 0) return;
    await Promise.all([activity.clear(origin), platform.tellSite(origin, 'disconnect', { did })]);
  }

  /** Ends the connections whose time is up, or whose identity is gone. */
  async function sweep(): Promise<void> {
    for (const connection of live) {
      if ((await lifetimes.isOver(connection)) || !(await identities.get(connection.did)))
        await end(connection);
    }
    lifetimes.watch(live);
  }

  async function list(): Promise<StoredConnection[]> {
    await load();
    if (live.some(hasExpired)) await change(sweep);
    return live;
  }

  async function find(origin: string, did?: string): Promise<StoredConnection | undefined> {
    await list();
    const byPrecedence = (a: StoredConnection, b: StoredConnection): number =>
      Number(a.additional ?? false) - Number(b.additional ?? false) || b.connectedAt - a.connectedAt;
    return of(origin, did).sort(byPrecedence)[0];
  }

  function stillHeld(origin: string, did: string): StoredConnection {
    const [held] = of(origin, did);
    if (!held) throw new WalletError('notConnected', 'This app is no longer connected.');
    return held;
  }

  async function revokeAll(origin: string, did?: string): Promise<void> {
    for (const connection of of(origin, did)) await end(connection);
  }

  identities.onChange(sweepInBackground);

  return {
    activity,
    calls,
    list,
    find,
    onChange: changed.subscribe,
    lifetime: lifetimes.start,
    blocked: blocklist.get,
    put: (connection) => change(() => store(connection, 'You gave it permissions')),
    revoke: (origin, did) => change(() => revokeAll(origin, did)),

    async require(origin, did) {
      const connection = await find(origin, did);
      if (connection) return connection;
      const what = did ? 'that identity' : 'the wallet';
      throw new WalletError(
        'notConnected',
        `This site is not connected to ${what}. Call web5.connect() first.`,
      );
    },

    report(call) {
      void tasks.run('log a call', () => calls.add(call));
      const { origin, method, via, outcome, reason } = call;
      // Only connected sites leave a trace on disk.
      void tasks.run('note app activity', async () => {
        await load();
        if (of(origin).length > 0)
          activity.add({ app: origin, action: method, via, allowed: outcome === 'done', outcome, reason });
      });
    },

    extend: (origin, did, gained) =>
      change(() => {
        const held = stillHeld(origin, did);
        const definitions = [...new Set([...(held.definitions ?? []), ...gained.definitions])];
        return store(
          { ...held, definitions, grants: unionOf(held.grants, gained.grants) },
          'You gave it permissions',
        );
      }),

    narrow: (origin, did, kept) =>
      change(async () => {
        const held = stillHeld(origin, did);
        await prompts.withdraw(origin);
        const grants = intersectionOf(held.grants, kept.grants);
        await store(
          { ...held, grants, mayPublish: held.mayPublish && kept.mayPublish },
          'You took permissions away',
        );
      }),

    setBlocked: (origin, isBlocked) =>
      change(async () => {
        if (isBlocked) await revokeAll(origin);
        const others = (await blocklist.get()).filter((other) => other !== origin);
        await blocklist.set(isBlocked ? [...others, origin] : others);
        await prompts.withdraw(origin);
        changes.emit('app');
      }),
  };
}
