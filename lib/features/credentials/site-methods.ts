import * as v from 'valibot';
import { siteMethod } from '../../runtime/methods.ts';
import type { SiteRequestDependencies } from './site-requests.ts';
import { presentToSite, storeForSite } from './site-requests.ts';

const presentRequest = v.object({
  presentationDefinition: v.unknown(),
  challenge: v.pipe(v.string(), v.nonEmpty(), v.maxLength(1000)),
  did: v.optional(v.string()),
});

export const credentialSiteMethods = (services: SiteRequestDependencies) => ({
  'vc.store': siteMethod('connection', v.object({ vcJwt: v.string() }), ({ vcJwt }, call) =>
    storeForSite(services, vcJwt, call),
  ),
  'vc.present': siteMethod('connection', presentRequest, (request, call) =>
    presentToSite(services, request, call),
  ),
});
