import * as v from 'valibot';
import { guardForOrigin } from '../../../base/addresses.ts';
import { siteMethod } from '../../../runtime/methods.ts';
import type { WalletResolver } from '../../identities/wallet-resolver.ts';
import type { SiteDependencies } from './site-connect.ts';
import { createSiteIdentity, signIn } from './site-identity.ts';

interface Services extends SiteDependencies {
  resolver: WalletResolver;
}

const text = (longest: number) => v.pipe(v.string(), v.nonEmpty(), v.maxLength(longest));

// did:web is missing because only the user can host its document.
const method = v.nullish(v.picklist(['dht', 'jwk', 'key', 'ion']), 'dht');

export const identityMethods = (services: Services) => ({
  'did.resolve': siteMethod('connection', v.object({ did: v.string() }), async ({ did }, { origin }) => {
    const { didDocument, ...metadata } = await services.resolver.resolve(did, {
      guard: guardForOrigin(origin),
    });
    // As a plain object, which is all that the public type promises.
    return { ...metadata, didDocument: didDocument && { ...didDocument } };
  }),

  'did.create': siteMethod('connection', v.nullish(v.object({ method }), {}), (input, call) =>
    createSiteIdentity(services, input.method, call),
  ),

  'did.sign': siteMethod(
    'connection',
    v.object({ challenge: text(1000), did: v.optional(v.string()) }),
    (input, call) => signIn(services, input, call),
  ),
});
