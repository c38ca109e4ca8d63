// Applications for a Known Customer Credential. Each step is stored before the next is taken.

import { guardForOrigin } from '../../base/addresses.ts';
import { explain, WalletError } from '../../base/errors.ts';
import { createKeyedLock } from '../../base/locks.ts';
import { DAY, SECOND } from '../../base/time.ts';
import { decodeCredential } from '../../protocols/credentials/credential.ts';
import type { Prover } from '../../protocols/credentials/exchange/presentation.ts';
import { advanceIssuance } from '../../protocols/credentials/issuance/oid4vci.ts';
import { fetchSignInRequest, signIn } from '../../protocols/credentials/issuance/siop.ts';
import { serviceEndpoints } from '../../protocols/did/document.ts';
import type { DidResolver } from '../../protocols/did/types.ts';
import { resolveDocument } from '../../protocols/did/verify.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { IdentityDirectory } from '../identities/types.ts';
import {
  type Application,
  type ApplicationStoreDependencies,
  createApplicationStore,
  viewOf,
} from './application-store.ts';
import type { CredentialStore } from './credential-store.ts';
import type { ApplicationView } from './types.ts';

export interface ApplicationDependencies extends ApplicationStoreDependencies {
  identities: IdentityDirectory;
  resolver: DidResolver;
  platform: Platform;
  tasks: Tasks;
}

/** Who applies, where, and for what. */
export interface Purpose {
  did: string;
  pfiDid: string;
  definitionId: string;
  /** The site that chose the provider, if one did. The flow then stays within that site's reach. */
  siteOrigin?: string;
  /** The dashboard's route to the payment that waits for the credential. */
  returnTo?: string;
}

const LONGEST_WAIT = 14 * DAY;

const idOf = ({ did, pfiDid, definitionId }: Purpose): string => JSON.stringify([did, pfiDid, definitionId]);

export function createApplications(dependencies: ApplicationDependencies, credentialStore: CredentialStore) {
  const { identities, resolver, platform, vault, changes, tasks } = dependencies;
  const store = createApplicationStore(dependencies);
  const inTurn = createKeyedLock();

  const proverFor = async (did: string): Promise<Prover> => ({
    did,
    signer: await identities.signer(did, 'authentication'),
  });

  async function save(application: Application, before?: Application): Promise<ApplicationView> {
    await store.put(application);
    const view = viewOf(application);
    if (JSON.stringify(view) !== JSON.stringify(before && viewOf(before))) changes.emit('credential');
    return view;
  }

  async function findService({ pfiDid, siteOrigin }: Pick<Purpose, 'pfiDid' | 'siteOrigin'>) {
    const guard = siteOrigin ? guardForOrigin(siteOrigin) : undefined;
    const document = await resolveDocument(resolver, pfiDid, { guard });
    const addressOf = (type: string): URL | null => URL.parse(serviceEndpoints(document, type)[0] ?? '');
    const idv = addressOf('IDV');
    if (!idv || !/^https?:$/.test(idv.protocol)) return undefined;
    const home = addressOf('PFI') ?? idv;
    guard?.(home);
    return { idvUrl: idv.href, source: home.origin };
  }

  async function introduce(application: Application, credentialIds: string[]): Promise<ApplicationView> {
    const { did, request, source } = application;
    const shared = await Promise.all(
      credentialIds.map(async (id) => (await credentialStore.get(did, id)).credential),
    );
    const prover = await proverFor(did);
    await credentialStore.recordShared(did, credentialIds, new URL(request.response_uri).origin);
    const reply = await signIn(request, prover, shared, guardForOrigin(source));
    return save({ ...application, ...reply });
  }

  /** Goes on until the issuer wants a pause, or the credential is in the wallet. */
  async function advance(application: Application): Promise<void> {
    const { id, did, source, issuance, returnTo = '/credentials' } = application;
    if (!issuance || application.failed) return;
    let next: Application;
    let waiting = true;
    try {
      if (issuance.credential) {
        await credentialStore.add(did, decodeCredential(issuance.credential), source);
        // The way back is kept until the user has taken it, since a notification is easily missed.
        if (application.returnTo) await save({ ...application, issuance: undefined, received: true });
        else await store.remove(id);
        const message = 'Your identity check is done. You can go on with your payment.';
        return await platform.notify({ title: 'Credential received', message, route: returnTo });
      }
      const step = await advanceIssuance(issuance, await proverFor(did), guardForOrigin(source));
      waiting = step.waiting;
      next = { ...application, issuance: step.issuance, problem: undefined };
    } catch (error) {
      tasks.report('apply for a credential', error);
      const mayPass =
        !(error instanceof WalletError) || error.code === 'unavailable' || error.code === 'locked';
      if (!(await store.get(id))) return;
      next = { ...application, problem: explain(error), failed: !mayPass };
    }
    // Only after one more try, since the wallet may have been closed all that time.
    if (waiting && !next.failed && Date.now() > application.startedAt + LONGEST_WAIT) {
      next = { ...next, problem: 'The issuer has not answered in two weeks.', failed: true };
    }
    const pause = Math.min(Math.max(next.issuance?.interval ?? 0, 1), 3600) * SECOND;
    await save({ ...next, askAgainAt: waiting ? Date.now() + pause : 0 }, application);
    if (!waiting) await advance(next);
  }

  /** Asks the issuer, unless it asked for a pause that is not over. */
  function poll(id: string): Promise<void> {
    return inTurn(id, async () => {
      const application = await store.get(id);
      if (application && application.askAgainAt <= Date.now()) await platform.stayAwake(advance(application));
    });
  }

  platform.every('credential applications', 1, async () => {
    const ids = await store.ids();
    if (ids.length === 0 || !(await vault.isUnlocked())) return;
    await Promise.all(ids.map((id) => tasks.run('apply for a credential', () => poll(id))));
  });

  return {
    poll,
    canApply: async (purpose: Purpose): Promise<boolean> => Boolean(await findService(purpose)),
    cancel: (id: string): Promise<void> => inTurn(id, () => store.remove(id)),

    async find(purpose: Purpose): Promise<ApplicationView | undefined> {
      const application = await store.get(idOf(purpose));
      return application && viewOf(application);
    },

    async list(did: string): Promise<ApplicationView[]> {
      const all = await Promise.all((await store.ids()).map(store.get));
      return all.flatMap((application) => (application?.did === did ? viewOf(application) : []));
    },

    /** Joins an application that is under way. It stops before any credential would be shared. */
    start(purpose: Purpose): Promise<ApplicationView> {
      const id = idOf(purpose);
      return inTurn(id, async () => {
        const existing = await store.get(id);
        if (existing && !existing.failed && !existing.received) return viewOf(existing);
        const service = await findService(purpose);
        if (!service) throw new WalletError('invalidRequest', 'This provider offers no identity check.');
        const { idvUrl, source } = service;
        const request = await fetchSignInRequest(
          { ...purpose, idvUrl },
          { resolver, guard: guardForOrigin(source) },
        );
        const { did, returnTo } = purpose;
        const application = { id, did, source, request, returnTo, startedAt: Date.now(), askAgainAt: 0 };
        return request.presentation_definition ? save(application) : introduce(application, []);
      });
    },

    /** Gives the issuer the credentials that it asked for, which the user has seen. */
    share(id: string, credentialIds: string[]): Promise<ApplicationView> {
      return inTurn(id, async () => {
        const application = await store.get(id);
        if (!application) throw new WalletError('invalidRequest', 'This application was cancelled.');
        const view = viewOf(application);
        return view.stage === 'sharing' ? introduce(application, credentialIds) : view;
      });
    },
  };
}
