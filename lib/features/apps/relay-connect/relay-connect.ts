import { WalletError } from '../../../base/errors.ts';
import { DAY } from '../../../base/time.ts';
import { serviceEndpoints } from '../../../protocols/did/document.ts';
import type { Identity } from '../../identities/types.ts';
import type { Links } from '../../links/links.ts';
import { randomPin } from '../permissions/pin.ts';
import { createDelegate, postAuthResponse } from './auth-response.ts';
import { type AppKey, createDelegatedApps, type DelegatedAppDependencies } from './delegated-apps.ts';
import { createGatewayRedirect, type GatewayDependencies } from './gateway-redirect.ts';
import { type GrantingDependencies, grantAccess } from './granting.ts';
import { createInvitations, type InvitationDependencies } from './invitations.ts';
import { type Allowed, isAllowed, summarize } from './scopes.ts';
import { createUnconfirmedApps, type UnconfirmedAppDependencies } from './unconfirmed-apps.ts';

export type RelayConnectDependencies = DelegatedAppDependencies &
  GatewayDependencies &
  GrantingDependencies &
  InvitationDependencies &
  UnconfirmedAppDependencies & { links: Pick<Links, 'handle'> };

export interface RelayAnswer extends Allowed {
  did: string;
  days: number;
  mayPublish: boolean;
  /** The installed definitions that the user saw being replaced. */
  replaces: unknown[];
}

/** The app finds the user's records through the document alone. */
export function publicServers(identity: Identity): string[] {
  return serviceEndpoints(identity.document, 'DecentralizedWebNode');
}

/** The wallet's half of Web5 Connect: an app asks over a relay, and gets a delegate's key with grants. */
export function createRelayConnect(dependencies: RelayConnectDependencies) {
  const { links, changes, tasks, identities } = dependencies;
  const invitations = createInvitations(dependencies);
  const apps = createDelegatedApps(dependencies);
  const unconfirmed = createUnconfirmedApps(dependencies, apps);

  links.handle('connect', ({ link, origin }) =>
    invitations.add(link, origin).then(
      (id) => `/connect?request=${id}`,
      (error: unknown) => {
        if (!origin) throw error;
        tasks.report('take a connection link', error);
        return '/connect?broken';
      },
    ),
  );

  async function revoke(app: AppKey): Promise<void> {
    await apps.revoke(app);
    await unconfirmed.end(app.delegateDid);
  }

  function approve(id: string, { did, days, mayPublish, replaces, ...allowed }: RelayAnswer): Promise<void> {
    return invitations.open(id, async (invitation, request) => {
      if (invitation.answered) return;
      if (invitation.isSpent)
        throw new WalletError('invalidRequest', 'This request broke off. Get a new link from the app.');
      const identity = await identities.get(did);
      if (!identity || publicServers(identity).length === 0) {
        throw new WalletError(
          'invalidRequest',
          'This identity names no backup server, and the app needs one.',
        );
      }
      const scopes = request.scopes.filter((scope) => isAllowed(scope, allowed));
      if (scopes.length === 0)
        throw new WalletError('invalidRequest', 'Tick at least one permission, or reject.');

      const delegate = await createDelegate();
      const app = { did, delegateDid: delegate.uri };
      const label = { displayName: request.displayName, origin: invitation.origin };
      const terms = { ...app, ...label, mayPublish, expiresAt: Date.now() + days * DAY };
      const pin = randomPin();
      await unconfirmed.during(app, async () => {
        const grants = await grantAccess(dependencies, request, {
          did,
          servers: identity.servers,
          scopes,
          terms,
          replaces,
        });
        await invitations.put({ ...invitation, isSpent: true });
        await postAuthResponse(
          request,
          { did, delegate, grants, pin },
          await invitations.guardFor(invitation),
        );
      });
      await invitations.put({ ...invitation, answered: { ...app, pin } });
      changes.emit('connect');
    });
  }

  return {
    approve,
    revoke,
    gateway: createGatewayRedirect(dependencies),
    reject: invitations.remove,
    confirm: unconfirmed.end,
    narrow: apps.narrow,

    /** What the screen shows of a request. */
    describe: (id: string) =>
      invitations.open(id, async ({ origin, answered }, { displayName, callback, definitions, scopes }) => ({
        ...summarize(scopes),
        origin,
        answered,
        displayName,
        definitions,
        relay: new URL(callback).origin,
      })),

    async list() {
      const awaited = await unconfirmed.list();
      return (await apps.list()).map((app) => ({
        ...app,
        confirmBy: awaited.find(({ delegateDid }) => delegateDid === app.delegateDid)?.deadline,
      }));
    },
  };
}

export type RelayConnect = ReturnType<typeof createRelayConnect>;
