import * as v from 'valibot';
import { PURPOSES } from '../../protocols/did/document.ts';
import { walletMethod } from '../../runtime/methods.ts';
import type { Keyring } from '../vault/types.ts';
import type { Identities } from './identities.ts';
import { pictureSchema } from './profile.ts';

interface Services {
  vault: Keyring;
  identities: Identities;
}

const did = v.string();
const texts = v.array(v.string());
const curve = v.picklist(['Ed25519', 'secp256k1', 'P-256']);
const withPassword = v.object({ did, password: v.string() });
const withId = v.object({ did, id: v.string() });

export const identityMethods = ({ identities, vault }: Services) => ({
  'identity.list': walletMethod(v.void(), () => identities.list()),
  'identity.active': walletMethod(v.void(), async () => (await identities.active()) ?? null),
  'identity.details': walletMethod(v.object({ did }), (input) => identities.details(input.did)),
  'identity.select': walletMethod(v.object({ did }), (input) => identities.select(input.did)),
  'identity.create': walletMethod(
    v.object({
      name: v.string(),
      method: v.optional(v.picklist(['dht', 'jwk', 'key', 'ion', 'web'])),
      curve: v.optional(curve),
      servers: v.optional(texts),
      webAddress: v.optional(v.string()),
      requestId: v.optional(v.pipe(v.string(), v.uuid())),
    }),
    (options) => identities.create(options),
  ),
  'identity.setProfile': walletMethod(
    v.object({ did, name: v.optional(v.string()), picture: v.nullish(pictureSchema) }),
    (input) => identities.setProfile(input.did, input),
  ),
  'identity.setService': walletMethod(
    v.object({ did, name: v.string(), type: v.string(), endpoints: texts, replace: v.boolean() }),
    (input) => identities.setService(input.did, input),
  ),
  'identity.removeService': walletMethod(withId, (input) => identities.removeService(input.did, input.id)),
  'identity.addKey': walletMethod(
    v.object({ did, curve, purposes: v.array(v.picklist(PURPOSES)) }),
    (input) => identities.addKey(input.did, input.curve, input.purposes),
  ),
  'identity.removeKey': walletMethod(withId, (input) => identities.removeKey(input.did, input.id)),
  'identity.publish': walletMethod(v.object({ did }), (input) => identities.publishNow(input.did)),
  'identity.previewImport': walletMethod(v.object({ text: v.string() }), ({ text }) =>
    identities.previewImport(text),
  ),
  'identity.import': walletMethod(
    v.object({ text: v.string(), name: v.string(), keep: v.optional(v.picklist(['file', 'published'])) }),
    (options) => identities.import(options),
  ),
  'identity.export': walletMethod(withPassword, async (input) => {
    await vault.requirePassword(input.password);
    return identities.export(input.did);
  }),
});
