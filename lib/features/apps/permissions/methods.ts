import * as v from 'valibot';
import { walletMethod } from '../../../runtime/methods.ts';
import type { RelayConnect } from '../relay-connect/relay-connect.ts';
import type { Connections } from './connections.ts';
import { grantsSchema } from './grants.ts';
import type { ProtocolDependencies } from './protocols.ts';
import { checkDefinition, replacementsFor } from './protocols.ts';

interface Services extends ProtocolDependencies {
  connections: Connections;
  relayConnect: RelayConnect;
}

const nothing = v.undefined();
const origin = v.string();
const did = v.string();

export const appMethods = ({ connections, relayConnect, ...services }: Services) => ({
  'app.list': walletMethod(nothing, async () =>
    Promise.all(
      (await connections.list())
        .toSorted((a, b) => a.origin.localeCompare(b.origin))
        .map(async (connection) => ({
          ...connection,
          ...(await connections.activity.summary(connection.origin)),
        })),
    ),
  ),

  'app.forOrigin': walletMethod(v.object({ origin }), (input) => connections.find(input.origin)),

  'app.activity': walletMethod(v.object({ app: v.string() }), ({ app }) => connections.activity.list(app)),

  'app.narrow': walletMethod(
    v.object({ origin, did, grants: grantsSchema, mayPublish: v.boolean() }),
    (input) => connections.narrow(input.origin, input.did, input),
  ),

  'app.revoke': walletMethod(v.object({ origin, did: v.optional(did) }), (input) =>
    connections.revoke(input.origin, input.did),
  ),

  'prompt.replacements': walletMethod(
    v.object({ did: v.string(), definitions: v.array(v.unknown()) }),
    async ({ did, definitions }) =>
      replacementsFor(services, did, await Promise.all(definitions.map(checkDefinition))),
  ),

  'app.blocked': walletMethod(nothing, connections.blocked),

  'app.setBlocked': walletMethod(v.object({ origin, isBlocked: v.boolean() }), async (input) => {
    await connections.setBlocked(input.origin, input.isBlocked);
    for (const app of input.isBlocked ? await relayConnect.list() : []) {
      if (app.origin === input.origin) await relayConnect.revoke(app);
    }
  }),

  'app.developerMode': walletMethod(nothing, connections.calls.isEnabled),

  'app.setDeveloperMode': walletMethod(v.object({ enabled: v.boolean() }), ({ enabled }) =>
    connections.calls.setEnabled(enabled),
  ),

  'app.calls': walletMethod(nothing, connections.calls.list),

  'app.clearCalls': walletMethod(nothing, connections.calls.clear),
});
