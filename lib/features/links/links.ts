import { explain, WalletError } from '../../base/errors.ts';
import { type LinkKind, linkKindByParameters, linkKindOf, tidyLink } from '../../base/wallet-links.ts';
import type { Platform } from '../../runtime/platform/types.ts';
import type { Tasks } from '../../runtime/tasks.ts';
import type { PromptSettings } from '../prompts/tables.ts';

export interface LinkDependencies {
  db: PromptSettings;
  platform: Pick<Platform, 'onLinkClicked' | 'openDashboard'>;
  tasks: Tasks;
}

export interface OpenedLink {
  link: string;
  /** The site on which the user clicked it, as the browser says. A pasted link has none. */
  origin?: string;
}

/**
 * Keeps a link, and resolves the dashboard's route that goes on with it. It may run while the wallet
 * is locked, and should contact nobody.
 */
export type LinkHandler = (opened: OpenedLink) => Promise<string>;

export const LONGEST_LINK = 32_000;

/** The one way in for a link that is clicked, pasted or read from a QR code. */
export function createLinks({ db, platform, tasks }: LinkDependencies) {
  const handlers = new Map<LinkKind | undefined, LinkHandler>();

  async function open(text: string, origin?: string): Promise<string> {
    if (text.length > LONGEST_LINK) {
      throw new WalletError('tooLarge', `A link has at most ${LONGEST_LINK} characters.`);
    }
    const link = tidyLink(text);
    const handler = handlers.get(linkKindOf(link) ?? linkKindByParameters(link));
    if (handler) return handler({ link, origin });
    throw new WalletError(
      'invalidRequest',
      'This is not a link for a wallet. Those start with openid-credential-offer://, openid4vp:// or web5://connect.',
    );
  }

  platform.onLinkClicked(async ({ link, origin }) => {
    if ((await db.setting['apps.blocked'].get()).includes(origin)) return;
    const route = await open(link, origin).catch((error: unknown) => {
      tasks.report('take a link', error);
      return `/link?${new URLSearchParams({ problem: explain(error) })}`;
    });
    await platform.openDashboard(route);
  });

  return {
    open,
    /** Call it at start. */
    handle: (kind: LinkKind, handler: LinkHandler): void => void handlers.set(kind, handler),
  };
}

export type Links = ReturnType<typeof createLinks>;
