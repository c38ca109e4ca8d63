import { type AddressGuard, guardForOrigin, isLoopbackHost, isPublicHttps } from '../../../base/addresses.ts';
import { sha256, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { MINUTE } from '../../../base/time.ts';
import { lastWithin } from '../../../base/trim.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { IdentityDirectory } from '../../identities/types.ts';
import type { CallLog } from '../permissions/call-log.ts';
import { type AuthRequest, fetchAuthRequest } from './auth-request.ts';
import type { AppKey } from './delegated-apps.ts';
import { parseConnectLink } from './link.ts';

export interface InvitationDependencies {
  platform: Pick<Platform, 'session'>;
  identities: Pick<IdentityDirectory, 'list'>;
  connections: { calls: Pick<CallLog, 'isEnabled'> };
}

export interface Invitation {
  id: string;
  link: string;
  /** The site on which the user clicked the link. */
  origin?: string;
  receivedAt: number;
  request?: AuthRequest;
  /** The relay takes one answer to a request. */
  isSpent?: boolean;
  answered?: AppKey & { pin: string };
}

const SESSION_KEY = 'connect.invitations';
const MOST_KEPT = 4;
const MOST_BYTES = 1_500_000;
const LIFETIME = 20 * MINUTE;

/** The links that the user has opened. A relay gives each request once, so it is kept in session storage. */
export function createInvitations({ platform, identities, connections }: InvitationDependencies) {
  const lock = createKeyedLock();

  async function all(): Promise<Invitation[]> {
    const stored = (await platform.session.get<Invitation[]>(SESSION_KEY)) ?? [];
    return stored.filter(({ receivedAt }) => Date.now() - receivedAt < LIFETIME);
  }

  function replace(id: string, next: (present?: Invitation) => Invitation | undefined): Promise<void> {
    return lock(SESSION_KEY, async () => {
      const stored = await all();
      const others = stored.filter((other) => other.id !== id);
      const replacement = next(stored.find((other) => other.id === id));
      const kept = others.concat(replacement ?? []).slice(-MOST_KEPT);
      await platform.session.set(SESSION_KEY, lastWithin(kept, MOST_BYTES));
    });
  }

  const put = (invitation: Invitation): Promise<void> => replace(invitation.id, () => invitation);

  /** Nobody vouches for a pasted link, so its relay is public, one of the user's servers, or a developer's own. */
  async function guardFor({ origin }: Invitation): Promise<AddressGuard> {
    if (origin) return guardForOrigin(origin);
    const servers = (await identities.list()).flatMap((identity) => identity.servers);
    const isDeveloper = await connections.calls.isEnabled();
    return (url) => {
      const isOwn = servers.some((server) => url.href.startsWith(`${server}/connect/`));
      if (isPublicHttps(url) || isOwn || (isDeveloper && isLoopbackHost(url.hostname))) return;
      throw new WalletError(
        'forbidden',
        `${url.origin} is neither a public https address nor one of your backup servers.`,
      );
    };
  }

  return {
    put,
    guardFor,
    remove: (id: string): Promise<void> => replace(id, () => undefined),

    /** Contacts nobody yet. The same link gives the same id, however it is wrapped. */
    async add(link: string, origin?: string): Promise<string> {
      const { requestUri, key } = parseConnectLink(link);
      const id = toBase64Url(await sha256(utf8Bytes(`${requestUri} ${toBase64Url(key)}`))).slice(0, 22);
      await replace(id, (present) => present ?? { id, link, origin, receivedAt: Date.now() });
      return id;
    },

    /** Runs `work` alone on the invitation, whose request is fetched first if need be. */
    open: <Result>(id: string, work: (invitation: Invitation, request: AuthRequest) => Promise<Result>) =>
      lock(id, async () => {
        const invitation = (await all()).find((other) => other.id === id);
        if (!invitation)
          throw new WalletError('invalidRequest', 'This request is over. Get a new link from the app.');
        const request =
          invitation.request ??
          (await fetchAuthRequest(parseConnectLink(invitation.link), await guardFor(invitation)));
        if (!invitation.request) await put({ ...invitation, request });
        return work({ ...invitation, request }, request);
      }),
  };
}
