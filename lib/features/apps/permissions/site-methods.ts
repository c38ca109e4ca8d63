import * as v from 'valibot';
import { siteMethod } from '../../../runtime/methods.ts';
import { connectOptionsSchema } from './connect-request.ts';
import type { SiteDependencies } from './site-connect.ts';
import { connectSite } from './site-connect.ts';

export const connectionMethods = (services: SiteDependencies) => ({
  connect: siteMethod('nothing', connectOptionsSchema, (options, call) =>
    connectSite(services, options, call),
  ),

  disconnect: siteMethod('nothing', v.unknown(), (_, { origin }) => services.connections.revoke(origin)),

  'permissions.list': siteMethod(
    'nothing',
    v.unknown(),
    async (_, { origin }) => (await services.connections.find(origin))?.grants ?? [],
  ),
});
