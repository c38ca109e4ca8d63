// Presentation requests of OpenID4VP that come as links.
import { guardForOrigin } from '../../../base/addresses.ts';
import { explain, WalletError } from '../../../base/errors.ts';
import { createKeyedLock } from '../../../base/locks.ts';
import { type CheckedRequest, fetchRequest } from '../../../protocols/credentials/openid4vp/request.ts';
import { postResponse, refusalOf } from '../../../protocols/credentials/openid4vp/response.ts';
import type { DidResolver } from '../../../protocols/did/types.ts';
import type { Platform } from '../../../runtime/platform/types.ts';
import type { Tasks } from '../../../runtime/tasks.ts';
import type { Links, OpenedLink } from '../../links/links.ts';
import type { Credentials } from '../credentials.ts';
import { createOpenedLinks } from '../opened-links.ts';
import { guardForSource } from '../validity.ts';
import { answer, type Choice } from './answering.ts';

export interface LinkRequestDependencies {
  platform: Platform;
  tasks: Tasks;
  links: Links;
  resolver: DidResolver;
}

export type LinkRequest = CheckedRequest & { clickedOn?: string };

export function createLinkRequests(
  { platform, tasks, links, resolver }: LinkRequestDependencies,
  credentials: Credentials,
) {
  const opened = createOpenedLinks<LinkRequest>(platform.session, 'credential.requests');
  const inTurn = createKeyedLock();

  links.handle('presentation', async (link) => `/present?request=${await opened.keep(link)}`);

  async function fetchFor({ link, origin }: OpenedLink): Promise<LinkRequest> {
    // A pasted link may lead to this computer, but not by way of a public server.
    const fetchedFrom = URL.parse(URL.parse(link)?.searchParams.get('request_uri') ?? '');
    const guards = [guardForSource(origin), ...(fetchedFrom?.host ? [guardForOrigin(fetchedFrom.href)] : [])];
    const guard = (url: URL): void => {
      for (const check of guards) check(url);
    };
    const anchors = await credentials.credentialStore.anchors.list();
    return { ...(await fetchRequest(link, { resolver, guard, anchors })), clickedOn: origin };
  }

  const describe = (id: string): Promise<LinkRequest> => opened.read(id, fetchFor);
  const post = ({ responseUri = '', clickedOn }: LinkRequest, fields: Record<string, unknown>) =>
    platform.stayAwake(postResponse(responseUri, fields, guardForSource(clickedOn)));

  return {
    describe,

    /** `next` is the page that the verifier wants the user to go on to. */
    share: (id: string, choice: Choice): Promise<{ next?: string }> =>
      inTurn(id, async () => {
        const request = await describe(id);
        const next = await post(request, await answer(credentials, request, choice)).catch(
          (cause: unknown) => {
            throw new WalletError(
              'unavailable',
              `${explain(cause)} It may have seen what you chose, so that is in the credential's history.`,
              { cause },
            );
          },
        );
        await opened.forget(id);
        return { next };
      }),

    decline: (id: string): Promise<void> =>
      inTurn(id, async () => {
        const request = await describe(id);
        await opened.forget(id);
        // The user's "no" holds whether or not the verifier hears of it.
        await tasks.run('decline a request for credentials', () => post(request, refusalOf(request)));
      }),
  };
}

export type LinkRequests = ReturnType<typeof createLinkRequests>;
