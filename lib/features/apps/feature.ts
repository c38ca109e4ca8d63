import { PermissionsProtocol, type RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import { defineFeature, nothingToStop } from '../../runtime/feature.ts';
import type { Identities } from '../identities/identities.ts';
import type { WalletResolver } from '../identities/wallet-resolver.ts';
import type { Prompts } from '../prompts/prompts.ts';
import { createSiteDwn } from './dwn/site-dwn.ts';
import { dwnMethods } from './dwn/site-methods.ts';
import type { SiteDwnDependencies } from './dwn/types.ts';
import { movingInMethods } from './moving-in/site-methods.ts';
import { type ConnectionDependencies, createConnections } from './permissions/connections.ts';
import { identityMethods } from './permissions/identity-site-methods.ts';
import { type LockEventDependencies, shareLockWithSites } from './permissions/lock-events.ts';
import { appMethods } from './permissions/methods.ts';
import { connectionMethods } from './permissions/site-methods.ts';
import { connectMethods } from './relay-connect/methods.ts';
import { createRelayConnect, type RelayConnectDependencies } from './relay-connect/relay-connect.ts';
import { appSettings, appTables } from './tables.ts';

type Needs = ConnectionDependencies &
  LockEventDependencies &
  Omit<SiteDwnDependencies & RelayConnectDependencies, 'connections'> & {
    identities: Identities;
    resolver: WalletResolver;
    prompts: Prompts;
  };

/** What sites and apps may do, and their way to the user's DWN. */
export const apps = defineFeature({
  tables: appTables,
  settings: appSettings,
  migrations: [{ version: 2, rows: {}, seals: ['appActivity'] }],
  start(needs: Needs) {
    const connections = createConnections(needs);
    shareLockWithSites(needs, connections);
    const withConnections = { ...needs, connections };
    return {
      connections,
      siteDwn: createSiteDwn(withConnections),
      relayConnect: createRelayConnect(withConnections),
    };
  },
  stop: nothingToStop,
  async releaseIdentity({ connections, db, replica }, did) {
    // Revoking tells the sites, and clears the activity of those that hold no other identity.
    for (const connection of await connections.list()) {
      if (connection.did === did) await connections.revoke(connection.origin, did);
    }
    // Read without a signature, since the keys of an identity that left data behind are gone.
    const grants = await replica.find(did, {
      protocol: PermissionsProtocol.uri,
      protocolPath: PermissionsProtocol.grantPath,
    });
    const delegates = grants.flatMap(
      ({ message }) => (message as RecordsWriteMessage).descriptor.recipient ?? [],
    );
    return [
      { table: db.appActivity.name, keys: await db.appActivity.where('app').anyOf(delegates).primaryKeys() },
    ];
  },
  methods: (services) => ({ ...appMethods(services), ...connectMethods(services) }),
  siteMethods: (services) => ({
    ...connectionMethods(services),
    ...identityMethods(services),
    ...dwnMethods(services),
    ...movingInMethods(services),
  }),
});
