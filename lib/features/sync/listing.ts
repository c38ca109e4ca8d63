import { isUnexplainedRefusal } from '../../protocols/dwn/wire/verdicts.ts';
import type { LinkContext } from './context.ts';
import type { Outgoing } from './tables.ts';

export const isDoneOnceListed = (row: Outgoing): boolean =>
  !row.mayBeUnreadable && !row.awaitsReply && row.state !== 'unreadable';

/** The server has these, so they need not be sent to it. */
export async function noteHeld({ outbox, evidence }: LinkContext, cids: string[]): Promise<void> {
  evidence.note(cids);
  const rows = await outbox.get(cids);
  const done = rows.flatMap((row) => (row && isDoneOnceListed(row) ? row.cid : []));
  if (done.length > 0) await outbox.remove(done);
}

async function lacking({ replica, did }: LinkContext, cids: string[]): Promise<string[]> {
  const held = await replica.has(did, cids);
  return cids.filter((_, index) => !held[index]);
}

function inTransaction({ db }: LinkContext, work: () => Promise<void>): Promise<void> {
  return db.transaction('rw', [db.syncLinks, db.syncInbox, db.syncOutbox], work);
}

/** Moves the cursor to the end of the server's log, in one transaction with the note of what to fetch. */
export async function catchUp(link: LinkContext): Promise<void> {
  const { cids: listed, cursor } = await link.peer.listSince(link.row.cursor);
  if (listed.length === 0) return;
  // What the server is known to hold is in the replica or in the inbox already.
  const cids = listed.filter((cid) => !link.evidence.holds(cid));
  const missing = await lacking(
    link,
    cids.filter((cid) => !link.row.overtakenEdits?.includes(cid)),
  );
  await inTransaction(link, async () => {
    await link.inbox.addMissing(missing);
    await noteHeld(link, cids);
    await link.db.syncLinks.update(link.row.id, { cursor });
  });
  link.row.cursor = cursor;
}

/** Compares both sides' whole sets of messages, trusting neither the cursor nor the queues. */
export async function compare(link: LinkContext): Promise<void> {
  const { inbox, outbox, row } = link;
  const noteListing = link.evidence.beginListing();
  // Ours first: what is sent between the two lists then does not look lost.
  const ours = await link.replica.cids(link.did);
  const { onlyOurs, onlyTheirs, cursor } = await link.peer.compare(ours);
  const missing = new Set(onlyTheirs);
  const theirs = new Set([...ours, ...onlyTheirs]);
  for (const cid of onlyOurs) theirs.delete(cid);
  const changes = { cursor, comparedAt: Date.now() };
  await inTransaction(link, async () => {
    await inbox.remove((await inbox.cids()).filter((cid) => !missing.has(cid)));
    await inbox.addMissing(onlyTheirs);
    await noteHeld(
      link,
      (await outbox.cids()).filter((cid) => theirs.has(cid)),
    );
    const lost = (await outbox.list(['unreadable'])).filter(({ cid }) => !theirs.has(cid));
    // An earlier release gave up on these.
    const unexplained = (await outbox.list(['refused'])).filter(({ reason = '' }) =>
      isUnexplainedRefusal(reason),
    );
    for (const { cid } of [...lost, ...unexplained]) await outbox.update(cid, { state: 'due' });
    await outbox.addMissing(onlyOurs);
    await link.db.syncLinks.update(row.id, changes);
  });
  Object.assign(row, changes);
  noteListing(theirs);
}
