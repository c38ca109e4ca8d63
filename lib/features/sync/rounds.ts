import { WalletError } from '../../base/errors.ts';
import { backoffDelay, sleep } from '../../base/time.ts';
import type { Link } from './link.ts';
import { NotAdmitted } from './peers/peer.ts';
import { SUPERSEDED } from './tables.ts';

const MOST_ROUNDS = 50;
const TRIES_WHILE_UNPUBLISHED = 6;

/** A new identity is refused for the moment that its document takes to be published. */
async function roundOncePublished(link: Link, comparing: boolean): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await link.round({ comparing });
    } catch (error) {
      const isUnpublished = error instanceof NotAdmitted && error.lacks === 'document';
      if (!isUnpublished || tries >= TRIES_WHILE_UNPUBLISHED) throw error;
      await sleep(backoffDelay(tries, link.context.timings.firstRetry / 5), link.context.signal);
    }
  }
}

async function hasWork({ context: { inbox, outbox } }: Link): Promise<boolean> {
  return (await outbox.count('due', SUPERSEDED)) + (await inbox.count('due')) > 0;
}

async function countBlocked({ context: { inbox, outbox } }: Link): Promise<number> {
  return (await outbox.count('blocked')) + (await inbox.count('blocked'));
}

/**
 * Rounds with every link until nothing is left to do, since what one server gives another must get.
 * A link that fails drops out, and its error is thrown once the others have finished.
 */
export async function syncFully(links: Link[]): Promise<void> {
  const errors = new Map<Link, unknown>();
  const working = (): Link[] => links.filter((link) => !errors.has(link) && !link.context.signal.aborted);
  const roundOf = (some: Link[], comparing: boolean): Promise<unknown> =>
    Promise.all(
      some.map((link) => roundOncePublished(link, comparing).catch((error) => errors.set(link, error))),
    );
  const those = async (test: (link: Link) => Promise<unknown>): Promise<Link[]> => {
    const candidates = working();
    const results = await Promise.all(candidates.map(test));
    return candidates.filter((_, index) => results[index]);
  };

  async function finishWork(): Promise<void> {
    for (let rounds = 0; rounds < MOST_ROUNDS; rounds++) {
      const busy = await those(hasWork);
      if (busy.length === 0) return;
      if (!(await busy[0]?.context.vault.isUnlocked())) break;
      await roundOf(busy, false);
    }
    throw new WalletError('unavailable', 'Sync was interrupted before everything had been copied.');
  }

  await roundOf(links, true);
  await finishWork();
  // What still waits has now seen all that any server has. If one more try fails, the user should know.
  await roundOf(await those(countBlocked), true);
  await finishWork();
  for (const { context } of working()) {
    await Promise.all([context.inbox.move('blocked', 'stuck'), context.outbox.move('blocked', 'stuck')]);
    context.changed();
  }
  for (const [link, error] of errors) if (!link.context.signal.aborted) throw error;
}
