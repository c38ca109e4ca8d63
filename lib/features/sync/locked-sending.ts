// A message is signed when it is stored, so sending it needs no key but that of its row. When the wallet locks,
// it keeps the keys of the waiting messages, and of the outbox, in the browser's memory until they have gone.
import type { IssuePass, Pass, SealedRow } from '../../runtime/database/sealing/keys.ts';
import type { SyncContext } from './context.ts';

const SESSION_KEY = 'sync.pass';
/** For each server. The rest waits for the unlock. */
const MOST_MESSAGES = 2000;
const STILL_TRIED = ['due', 'blocked', 'stuck'];

export function createLockedSending(
  { db, platform, replica, tasks, vault }: SyncContext,
  onAdmitted: () => void,
) {
  const tables = [db.syncOutbox.name];

  /** The waiting messages of each link. It reads keys only. */
  async function waiting(): Promise<{ did: string; cids: string[] }[]> {
    const found = (await db.syncLinks.toArray()).map(async ({ id, did }) => {
      const keys = STILL_TRIED.map((state) =>
        db.syncOutbox
          .where('[link+state+order]')
          .between([id, state, 0], [id, state, Infinity])
          .limit(MOST_MESSAGES)
          .primaryKeys(),
      );
      const cids = (await Promise.all(keys)).flat().map(([, cid]) => cid);
      return { did, cids: cids.slice(0, MOST_MESSAGES) };
    });
    return (await Promise.all(found)).filter(({ cids }) => cids.length > 0);
  }

  async function giveUp(): Promise<void> {
    db.sealing.admit(undefined);
    await platform.session.remove(SESSION_KEY);
  }

  async function keep(issue: IssuePass): Promise<void> {
    // At once, so that a send that is under way can still be ticked off.
    db.sealing.admit(issue(tables, []));
    const rows: SealedRow[] = [];
    const links = await waiting();
    if (links.length === 0) return giveUp();
    for (const { did, cids } of links) rows.push(...(await replica.sealedRowsOf(did, cids)));
    const pass = issue(tables, rows);
    db.sealing.admit(pass);
    await platform.session.set(SESSION_KEY, pass);
    onAdmitted();
  }

  db.sealing.onClose((issue) => tasks.run('keep sending while locked', () => keep(issue)));

  return {
    /** Takes up the pass of an earlier worker, or drops one that is of no more use. */
    async review(): Promise<void> {
      const pass = await platform.session.get<Pass>(SESSION_KEY);
      if (!pass) return;
      if ((await vault.isUnlocked()) || (await waiting()).length === 0) await giveUp();
      else db.sealing.admit(pass);
    },
  };
}
