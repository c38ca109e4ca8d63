import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';
import { LARGEST_CREDENTIAL } from '../../protocols/credentials/credential.ts';
import { member } from '../../protocols/forms/schema.ts';
import type { Changes } from '../../runtime/changes.ts';
import { walletMethod } from '../../runtime/methods.ts';
import type { Identities } from '../identities/identities.ts';
import type { WalletResolver } from '../identities/wallet-resolver.ts';
import type { Purpose } from './applications.ts';
import type { Credentials } from './credentials.ts';
import { lookUpName } from './names.ts';

interface Services {
  changes: Changes;
  resolver: WalletResolver;
  identities: Identities;
  credentials: Credentials;
}

/** Without it, the active identity. */
const identity = { did: v.optional(v.string()) };
const OFFERING = v.object({
  ...identity,
  pfiDid: v.string(),
  definition: v.unknown(),
  siteOrigin: v.optional(v.string()),
  returnTo: v.optional(v.pipe(v.string(), v.startsWith('/'))),
});
const APPLICATION = v.object({ id: v.string() });

export function credentialMethods({ credentials, identities, resolver, changes }: Services) {
  const { credentialStore, applications } = credentials;

  async function didOf(input: { did?: string }): Promise<string> {
    const did = input.did ?? (await identities.active())?.did;
    if (!did) throw new WalletError('invalidRequest', 'Create an identity first.');
    return did;
  }

  const purposeOf = async (input: v.InferOutput<typeof OFFERING>): Promise<Purpose> => ({
    ...input,
    did: await didOf(input),
    definitionId: String(member(input.definition, 'id') ?? ''),
  });

  return {
    'credential.list': walletMethod(v.object(identity), async (input) =>
      (await credentialStore.list(await didOf(input))).map(({ card }) => card),
    ),
    'credential.add': walletMethod(
      v.object({
        text: v.pipe(v.string(), v.maxLength(2 * LARGEST_CREDENTIAL, 'is too long for a credential')),
      }),
      ({ text }) => credentials.addText(text),
    ),
    'credential.remove': walletMethod(v.object({ did: v.string(), id: v.string() }), ({ did, id }) =>
      credentialStore.remove(did, id),
    ),
    /** Asks the issuers of these credentials, by default of all, whether they still stand. */
    'credential.check': walletMethod(
      v.object({ ...identity, ids: v.optional(v.array(v.string())) }),
      async (input) => {
        const held = await credentialStore.list(await didOf(input));
        const validities = await Promise.all(
          held.filter(({ card }) => input.ids?.includes(card.id) ?? true).map(credentialStore.check),
        );
        changes.emit('credential');
        return validities;
      },
    ),
    'credential.history': walletMethod(v.object({ did: v.string(), id: v.string() }), ({ did, id }) =>
      credentialStore.history.list(did, id),
    ),
    'credential.trustAnchors': walletMethod(v.optional(v.object({})), () => credentialStore.anchors.list()),
    'credential.addTrustAnchor': walletMethod(
      v.object({ text: v.pipe(v.string(), v.maxLength(20_000, 'is too long for a certificate')) }),
      ({ text }) => credentialStore.anchors.add(text),
    ),
    'credential.removeTrustAnchor': walletMethod(v.object({ value: v.string() }), ({ value }) =>
      credentialStore.anchors.remove(value),
    ),
    'credential.match': walletMethod(v.object({ ...identity, definition: v.unknown() }), async (input) =>
      credentials.match(await didOf(input), input.definition),
    ),
    'credential.canApply': walletMethod(OFFERING, async (input) =>
      applications.canApply(await purposeOf(input)),
    ),
    'credential.application': walletMethod(OFFERING, async (input) =>
      applications.find(await purposeOf(input)),
    ),
    'credential.applications': walletMethod(v.object(identity), async (input) =>
      applications.list(await didOf(input)),
    ),
    'credential.apply': walletMethod(OFFERING, async (input) => applications.start(await purposeOf(input))),
    'credential.shareWithIssuer': walletMethod(
      v.object({ ...APPLICATION.entries, credentialIds: v.array(v.string()) }),
      ({ id, credentialIds }) => applications.share(id, credentialIds),
    ),
    'credential.pollApplication': walletMethod(APPLICATION, ({ id }) => applications.poll(id)),
    'credential.cancelApplication': walletMethod(APPLICATION, ({ id }) => applications.cancel(id)),
    'credential.lookUpName': walletMethod(v.object({ name: v.string() }), ({ name }) =>
      lookUpName(name, resolver),
    ),
  };
}
