import type { Commit, InTransaction, StoredMessage } from '../dwn/types.ts';
import { conflictOf } from './conflicts.ts';
import { overrules } from './deletes.ts';
import { isDelete, isUnreadableOnStockServer, isWrite, recordIdOf, timeOf } from './messages.ts';
import { nextOrder } from './queue.ts';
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

function outgoing(commit: Commit, link: LinkRow, base?: Outgoing['base']): Outgoing {
  return {
    link: link.id,
    cid: commit.cid,
    state: 'due',
    order: nextOrder(),
    local: !commit.source,
    initial: isWrite(commit.message) && !commit.initialWrite,
    mayBeUnreadable: isUnreadableOnStockServer(commit.message),
    base,
  };
}

/**
 * Notes, in the transaction that stores a message, that each server must get it, and keeps the edits
 * that it defeats. So no stop of the worker can leave a record that is stored and never sent.
 */
export function createCommitHook(
  db: SyncTables,
  knownLinks: () => LinkRow[] | undefined,
): InTransaction<Commit[]> {
  async function keep(commit: Commit, loser: StoredMessage): Promise<void> {
    const conflict = conflictOf(commit.tenant, loser, isDelete(commit.message) ? 'delete' : 'edit');
    if (conflict) await db.syncConflicts.put(conflict);
  }

  async function replace(commit: Commit, links: LinkRow[]): Promise<void> {
    const lost = new Set(commit.superseded.filter(({ message }) => overrules(commit.message, message)));
    for (const link of links) {
      const rows = await db.syncOutbox.bulkGet(commit.superseded.map(({ cid }) => [link.id, cid]));
      for (const [index, version] of commit.superseded.entries()) {
        const row = rows[index];
        if (!row) continue;
        const arrived = row.state === 'unreadable';
        // The server never took it, so whoever made the newer version cannot have seen it there.
        if (row.local && !arrived && link.server === commit.source) lost.add(version);
        if (row.initial && !arrived)
          await db.syncOutbox.put({ ...row, state: 'due', mayBeUnreadable: false });
        else await db.syncOutbox.delete([link.id, row.cid]);
      }
      if (link.server !== commit.source)
        await db.syncOutbox.put(outgoing(commit, link, baseOf(commit, rows)));
    }
    for (const version of lost) await keep(commit, version);
  }

  return {
    tables: [db.syncLinks, db.syncOutbox, db.syncConflicts],
    async run(commits) {
      const allLinks = knownLinks() ?? (await db.syncLinks.toArray());
      const added: Outgoing[] = [];
      for (const commit of commits) {
        const links = allLinks.filter(({ did }) => did === commit.tenant);
        if (commit.superseded.length > 0) {
          await db.syncOutbox.bulkPut(added.splice(0));
          await replace(commit, links);
        } else {
          const others = links.filter(({ server }) => server !== commit.source);
          added.push(...others.map((link) => outgoing(commit, link)));
        }
      }
      if (added.length > 0) await db.syncOutbox.bulkPut(added);
    },
  };
}
