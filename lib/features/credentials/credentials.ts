import { explain, WalletError } from '../../base/errors.ts';
import { decodeCredential } from '../../protocols/credentials/credential.ts';
import { type Definition, readDefinition } from '../../protocols/credentials/exchange/definition.ts';
import {
  type Candidate,
  chooseFewest,
  describeMissing,
  findCandidates,
} from '../../protocols/credentials/exchange/match.ts';
import { createPresentation } from '../../protocols/credentials/exchange/presentation.ts';
import { findJwt } from '../../protocols/credentials/find-jwt.ts';
import { type ApplicationDependencies, createApplications } from './applications.ts';
import {
  type CredentialStoreDependencies,
  createCredentialStore,
  type Held,
  namesNoIdentity,
} from './credential-store.ts';
import { keyFor } from './holder-keys.ts';
import { createPresenter } from './presenting.ts';
import type { CredentialMatch, CredentialSource } from './types.ts';
import { isUsable } from './validity.ts';

export type CredentialDependencies = CredentialStoreDependencies & ApplicationDependencies;

const asksNothing = (definition: unknown): boolean =>
  definition === undefined || definition === null || JSON.stringify(definition) === '{}';

export function createCredentials(dependencies: CredentialDependencies) {
  const { identities, tasks } = dependencies;
  const credentialStore = createCredentialStore(dependencies);

  const match: CredentialSource['match'] = async (did, untrusted): Promise<CredentialMatch> => {
    if (asksNothing(untrusted)) return { satisfied: true, selected: [], missing: [] };
    const held = await credentialStore.list(did);
    let definition: Definition;
    let fitting: Candidate<Held>[];
    try {
      definition = readDefinition(untrusted);
      fitting = findCandidates(definition, held);
    } catch (error) {
      tasks.report('match credentials', error);
      return {
        satisfied: false,
        selected: [],
        missing: [`Something that cannot be read. ${explain(error)}`],
      };
    }
    const validities = await Promise.all(fitting.map((candidate) => credentialStore.check(candidate.held)));
    const usable = fitting.filter((_, index) => validities[index] && isUsable(validities[index]));
    const chosen = chooseFewest(definition, usable);
    if (!chosen) return { satisfied: false, selected: [], missing: describeMissing(definition, usable) };
    return { satisfied: true, selected: chosen.map((candidate) => candidate.held.card), missing: [] };
  };

  return {
    credentialStore,
    applications: createApplications(dependencies, credentialStore),
    match,
    recordShared: credentialStore.recordShared,
    presentOne: createPresenter(credentialStore, identities),

    /** Adds what the user pasted or opened, to whichever of their identities it is about. */
    async addText(text: string): Promise<{ isNew: boolean; did: string; identityName: string }> {
      const credential = decodeCredential(findJwt(text));
      // One that is bound to a key is refused here, since only an issuance brings its key.
      keyFor(credential, []);
      const identity = await (namesNoIdentity(credential)
        ? identities.active()
        : identities.get(credential.subject ?? ''));
      if (!identity) {
        throw new WalletError(
          'invalidRequest',
          'The credential is about someone else, not one of your identities.',
        );
      }
      const { isNew } = await credentialStore.add(identity.did, credential);
      return { isNew, did: identity.did, identityName: identity.name };
    },

    /** A presentation JWT of the credentials that the user picked. No other credential is read. */
    async present(
      did: string,
      request: { definition: Definition; audience: string; nonce: string },
      ids: string[],
    ): Promise<string> {
      const picked = await Promise.all([...new Set(ids)].map((id) => credentialStore.get(did, id)));
      if (!picked.every(({ card }) => card.usable)) {
        throw new WalletError('unavailable', 'A chosen credential is no longer valid.');
      }
      const prover = { did, signer: await identities.signer(did, 'authentication') };
      const credentials = picked.map(({ credential }) => credential);
      if (credentials.some(({ format }) => format !== 'jwt_vc_json')) {
        throw new WalletError('invalidRequest', 'The chosen credentials do not meet the request.');
      }
      const { jwt } = await createPresentation(prover, request, credentials);
      await credentialStore.recordShared(did, ids, request.audience);
      return jwt;
    },
  };
}

export type Credentials = ReturnType<typeof createCredentials>;
