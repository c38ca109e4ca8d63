import { isWrite, recordIdOf, timeOf } from '../../protocols/dwn/messages.ts';
import type { Commit, Superseded } from '../../protocols/dwn/types.ts';
import type { CommitHook } from '../replica/types.ts';
import { conflictsOf } from './conflicts/conflicts.ts';
import { mayBeUnreadable } from './peers/adapters.ts';
import { nextOrder, rowsOfLink } from './queue.ts';
import type { LinkRow, Outgoing, SyncTables } from './tables.ts';

const REMEMBERED_VERSIONS = 50;

/** What a local change was made on top of, carried over from the unsent changes that it replaces. */
function baseOf(commit: Commit, rows: (Outgoing | undefined)[]): Outgoing['base'] {
  const own = commit.superseded.filter(({ message }) => recordIdOf(message) === recordIdOf(commit.message));
  if (commit.source || own.length === 0 || !recordIdOf(commit.message)) return undefined;
  const inherited = rows.find((row) => row?.base && own.some(({ cid }) => cid === row.cid))?.base;
  const newest =
    own
      .map(({ message }) => timeOf(message))
      .sort()
      .at(-1) ?? '';
  const cids = [...(inherited?.cids ?? []), ...own.map(({ cid }) => cid)];
  return { time: inherited?.time ?? newest, cids: cids.slice(-REMEMBERED_VERSIONS) };
}

export function outgoing(commit: Commit, link: LinkRow, base?: Outgoing['base']): Outgoing {
  return {
    link: link.id,
    cid: commit.cid,
    state: 'due',
    order: nextOrder(),
    local: !commit.source,
    initial: isWrite(commit.message) && !commit.initialWrite,
    mayBeUnreadable: mayBeUnreadable(commit.message) || undefined,
    base,
    recordId: base && recordIdOf(commit.message),
  };
}

const linksOf = ({ tenant }: Commit, links: LinkRow[]): LinkRow[] =>
  links.filter(({ did }) => did === tenant);

/** The outbox rows of a commit that replaces nothing. */
function firstOutgoing(commit: Commit, links: LinkRow[]): Outgoing[] {
  const others = linksOf(commit, links).filter(({ server }) => server !== commit.source);
  return others.map((link) => outgoing(commit, link));
}

/**
 * Notes, in the transaction that stores a message, that each server must get it, and keeps the edits
 * that it defeats. So no stop of the worker can leave a record that is stored and never sent.
 */
export function createCommitHook(db: SyncTables, knownLinks: () => LinkRow[] | undefined): CommitHook {
  /** Takes the superseded versions out of a link's outbox and deliveries. Resolves to their rows, and to those it had not got. */
  async function dropSuperseded(commit: Commit, link: LinkRow) {
    const cids = commit.superseded.map(({ cid }) => cid);
    const keys = cids.map((cid): [number, string] => [link.id, cid]);
    const [rows, deliveries] = await Promise.all([
      rowsOfLink(db.syncOutbox, link.id, cids),
      rowsOfLink(db.syncDeliveries, link.id, cids),
    ]);
    // A server needs a record's first write even now, though without its data.
    const stillDue = rows.flatMap((row): Outgoing[] =>
      row?.initial && row.state !== 'unreadable' ? [{ ...row, state: 'due', mayBeUnreadable: false }] : [],
    );
    await Promise.all([
      db.syncOutbox.bulkDelete(keys.filter((_, index) => rows[index])),
      db.syncOutbox.bulkPut(stillDue),
      db.syncDeliveries.bulkDelete(keys.filter((_, index) => deliveries[index])),
    ]);
    // Messages do not name their predecessor. But one made before ours reached the server cannot have seen it.
    const madeAt = Date.parse(timeOf(commit.message));
    const wasUndelivered = (index: number): boolean =>
      Boolean(rows[index]?.local && rows[index].state !== 'unreadable') ||
      madeAt < (deliveries[index]?.at ?? 0);
    return { rows, undelivered: commit.superseded.filter((_, index) => wasUndelivered(index)) };
  }

  async function replace(commit: Commit, links: LinkRow[]): Promise<void> {
    const undeliveredByServer = new Map<string, Superseded[]>();
    for (const link of links) {
      const { rows, undelivered } = await dropSuperseded(commit, link);
      undeliveredByServer.set(link.server, undelivered);
      if (link.server !== commit.source && !commit.isContinued)
        await db.syncOutbox.put(outgoing(commit, link, baseOf(commit, rows)));
    }
    const conflicts = conflictsOf(commit, undeliveredByServer);
    if (conflicts.length > 0) await db.syncConflicts.bulkPut(conflicts);
  }

  async function note(commits: Commit[]): Promise<void> {
    // From the table, so that a link which is being added either gets this edit or takes it over.
    const allLinks = await db.syncLinks.toArray();
    const added: Outgoing[] = [];
    for (const commit of commits) {
      if (commit.superseded.length > 0) {
        await db.syncOutbox.bulkPut(added.splice(0));
        await replace(commit, linksOf(commit, allLinks));
      } else added.push(...firstOutgoing(commit, allLinks));
    }
    if (added.length > 0) await db.syncOutbox.bulkPut(added);
  }

  return (commits) => {
    const links = knownLinks();
    if (links && commits.every(({ superseded }) => superseded.length === 0))
      return { table: db.syncOutbox, rows: commits.flatMap((commit) => firstOutgoing(commit, links)) };
    return {
      tables: [db.syncLinks, db.syncOutbox, db.syncDeliveries, db.syncConflicts],
      run: () => note(commits),
    };
  };
}
