import * as v from 'valibot';
import type { Services } from '../../background/services.ts';
import { presentToSite, storeForSite } from '../../holder/site-requests.ts';
import { siteMethod } from '../method.ts';

const presentRequest = v.object({
  presentationDefinition: v.unknown(),
  challenge: v.pipe(v.string(), v.nonEmpty(), v.maxLength(1000)),
  did: v.optional(v.string()),
});

export const credentialMethods = (services: Services) => ({
  'vc.store': siteMethod(v.object({ vcJwt: v.string() }), ({ vcJwt }, call) =>
    storeForSite(services, vcJwt, call),
  ),
  'vc.present': siteMethod(presentRequest, (request, call) => presentToSite(services, request, call)),
});
