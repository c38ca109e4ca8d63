import * as v from 'valibot';
import { walletMethod } from '../../../runtime/methods.ts';
import type { Identities } from '../../identities/identities.ts';
import { grantsSchema } from '../permissions/grants.ts';
import type { RelayConnect } from './relay-connect.ts';
import { publicServers } from './relay-connect.ts';

interface Services {
  identities: Identities;
  relayConnect: RelayConnect;
}

const id = v.string();
const app = { did: v.string(), delegateDid: v.string() };
const allowed = { grants: grantsSchema, mayConfigure: v.boolean() };

const answer = v.object({
  ...allowed,
  id,
  did: v.string(),
  days: v.picklist([1, 30, 365]),
  mayPublish: v.boolean(),
  replaces: v.array(v.unknown()),
});

export const connectMethods = ({ relayConnect, identities }: Services) => ({
  'connect.request': walletMethod(v.object({ id }), (input) => relayConnect.describe(input.id)),
  'connect.approve': walletMethod(answer, (input) => relayConnect.approve(input.id, input)),
  'connect.reject': walletMethod(v.object({ id }), (input) => relayConnect.reject(input.id)),

  'connect.canServe': walletMethod(v.object({ did: v.string() }), async ({ did }) => {
    const identity = await identities.get(did);
    return identity !== undefined && publicServers(identity).length > 0;
  }),

  'connect.apps': walletMethod(v.undefined(), relayConnect.list),
  'connect.confirm': walletMethod(v.object(app), ({ delegateDid }) => relayConnect.confirm(delegateDid)),
  'connect.narrow': walletMethod(v.object({ ...app, ...allowed }), (input) =>
    relayConnect.narrow(input, input),
  ),
  'connect.revoke': walletMethod(v.object(app), relayConnect.revoke),

  'connect.redirectsGateway': walletMethod(v.undefined(), relayConnect.gateway.get),
  'connect.setRedirectsGateway': walletMethod(v.object({ enabled: v.boolean() }), ({ enabled }) =>
    relayConnect.gateway.set(enabled),
  ),
});
