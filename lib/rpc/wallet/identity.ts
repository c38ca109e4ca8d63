import * as v from 'valibot';
import type { Services } from '../../background/services.ts';
import { walletMethod } from '../method.ts';

const byDid = v.object({ did: v.string() });
const curve = v.picklist(['Ed25519', 'secp256k1', 'P-256']);

export const identityMethods = ({ identities }: Services) => ({
  'identity.list': walletMethod(v.void(), () => identities.list()),
  'identity.active': walletMethod(v.void(), async () => (await identities.active()) ?? null),
  'identity.select': walletMethod(byDid, ({ did }) => identities.select(did)),
  'identity.create': walletMethod(
    v.object({
      name: v.string(),
      method: v.optional(v.picklist(['dht', 'jwk', 'key', 'web'])),
      curve: v.optional(curve),
      servers: v.optional(v.array(v.string())),
      webAddress: v.optional(v.string()),
    }),
    (options) => identities.create(options),
  ),
});
