import { Message } from '@tbd54566975/dwn-sdk-js';
import { createEmitter } from '../../../base/emitter.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { PERMISSIONS_PROTOCOL } from '../../../protocols/dwn/reserved-protocols.ts';
import type { Changes } from '../../../runtime/changes.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { Replica } from '../../replica/types.ts';
import type { SyncControl } from '../../sync/types.ts';
import type { ActivityLog } from '../permissions/activity.ts';
import {
  type AppLabel,
  type Delegation,
  isActive,
  labelOf,
  readDelegations,
  revokeGrant,
} from './delegations.ts';
import { type Allowed, isAllowed, type Scope, summarize } from './scopes.ts';

export interface DelegatedAppDependencies {
  changes: Changes;
  identities: Pick<IdentityDirectory, 'signer' | 'list' | 'get'>;
  replica: Pick<Replica, 'process' | 'onCommit'>;
  sync: Pick<SyncControl, 'statesOf' | 'syncNow'>;
  connections: { activity: ActivityLog };
}

/** An app that holds a delegate's key. */
export interface DelegatedApp extends AppLabel, Allowed {
  did: string;
  delegateDid: string;
  connectedAt: number;
  expiresAt: number;
  lastUsedAt?: number;
  mayPublish: boolean;
  isActive: boolean;
  /** Some server still lacks a revocation, and so still honours the grant. */
  isRevoking: boolean;
}

export type AppKey = Pick<DelegatedApp, 'did' | 'delegateDid'>;

// Another wallet may have issued a grant for all protocols.
const scopeOf = ({ grant }: Delegation): Scope => ({ protocol: '*', ...grant.scope });

export function createDelegatedApps(dependencies: DelegatedAppDependencies) {
  const { changes, identities, replica, sync, connections } = dependencies;
  const { activity } = connections;
  const used = createEmitter<string>();
  const lock = createKeyedLock();

  // The list also tells whether a revocation has reached the servers.
  let watchesSync = false;
  changes.subscribe((topic) => {
    if (topic === 'identity' || (topic === 'sync' && watchesSync)) changes.emit('connect');
  });

  replica.onCommit(({ tenant, message }) => {
    const { descriptor } = message;
    if ('protocol' in descriptor && descriptor.protocol === PERMISSIONS_PROTOCOL) changes.emit('connect');
    const signer = message.authorization?.authorDelegatedGrant && Message.getSigner(message);
    if (!signer || Message.getAuthor(message) !== tenant) return;
    const action = `${descriptor.interface}${descriptor.method}`;
    activity.add({
      app: signer,
      action,
      via: 'relay',
      allowed: true,
      at: Date.parse(descriptor.messageTimestamp),
    });
    used.emit(signer);
    changes.emit('connect');
  });

  async function describe(
    key: AppKey,
    delegations: Delegation[],
    { grant }: Delegation,
  ): Promise<DelegatedApp> {
    const active = delegations.filter(isActive);
    const unexpired = delegations.filter((each) => isActive({ grant: each.grant }));
    const states = await sync.statesOf(
      key.did,
      unexpired.flatMap(({ revokedBy }) => revokedBy ?? []),
    );
    return {
      ...key,
      ...labelOf(grant),
      ...summarize(active.map(scopeOf)),
      connectedAt: Date.parse(grant.dateGranted),
      expiresAt: Math.max(...delegations.map((each) => Date.parse(each.grant.dateExpires))),
      lastUsedAt: (await activity.summary(key.delegateDid)).lastUsedAt,
      mayPublish: active.some(
        (each) => each.grant.scope.method === 'Write' && each.grant.conditions?.publication !== 'Prohibited',
      ),
      isActive: active.length > 0,
      // Every start leaves old revocations `unchecked`. One that a server turns out to lack waits again.
      isRevoking: states.some((state) => !['backedUp', 'unchecked', 'noServer'].includes(state)),
    };
  }

  async function list(): Promise<DelegatedApp[]> {
    const apps: DelegatedApp[] = [];
    watchesSync = true;
    for (const { did } of await identities.list()) {
      const all = await readDelegations(dependencies, did);
      for (const [delegateDid, last] of new Map(all.map((each) => [each.grant.grantee, each]))) {
        const own = all.filter(({ grant }) => grant.grantee === delegateDid);
        apps.push(await describe({ did, delegateDid }, own, last));
      }
    }
    watchesSync = apps.some((app) => app.isRevoking);
    return apps.filter((app) => app.isActive || app.isRevoking);
  }

  /** Sync takes the revocations to the servers, and keeps trying while one is down. */
  function narrow({ did, delegateDid }: AppKey, kept: Allowed): Promise<void> {
    return lock(did, async () => {
      for (const delegation of await readDelegations(dependencies, did)) {
        const isOwn = delegation.grant.grantee === delegateDid && isActive(delegation);
        if (isOwn && !isAllowed(scopeOf(delegation), kept))
          await revokeGrant(dependencies, did, delegation.grant);
      }
    });
  }

  return {
    list,
    narrow,
    /** Names the delegate whose change has arrived from a server. */
    onUsed: used.subscribe,

    async revoke(app: AppKey): Promise<void> {
      await narrow(app, { grants: [], mayConfigure: false });
      await activity.clear(app.delegateDid);
    },
  };
}

export type DelegatedApps = ReturnType<typeof createDelegatedApps>;
