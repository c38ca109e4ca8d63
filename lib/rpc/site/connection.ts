import * as v from 'valibot';
import type { Services } from '../../background/services.ts';
import { connectOptionsSchema } from '../../permissions/connect-request.ts';
import { connectSite } from '../../permissions/site-connect.ts';
import { siteMethod } from '../method.ts';

export const connectionMethods = (services: Services) => ({
  connect: siteMethod(connectOptionsSchema, (options, call) => connectSite(services, options, call)),

  disconnect: siteMethod(v.unknown(), (_, { origin }) => services.connections.revoke(origin)),

  'permissions.list': siteMethod(
    v.unknown(),
    async (_, { origin }) => (await services.connections.find(origin))?.grants ?? [],
  ),
});
