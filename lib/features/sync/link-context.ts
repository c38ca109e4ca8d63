import type { Signer } from '../../base/crypto/signatures.ts';
import { readServerInfo } from '../../protocols/dwn/wire/server-info.ts';
import type { LinkContext, PeerContext, SyncContext } from './context.ts';
import { createEvidence } from './evidence.ts';
import { createInbox } from './inbox.ts';
import { createPeer } from './peers/adapters.ts';
import { createQueue } from './queue.ts';
import { followInfo } from './servers/limits.ts';
import type { LinkRow } from './tables.ts';

export function createLinkContext(context: SyncContext, row: LinkRow, signal: AbortSignal): LinkContext {
  const { db, timings } = context;
  const { id, did, server } = row;
  const signer = (): Promise<Signer> => context.identities.signer(did);

  async function save(changes: Partial<LinkRow>): Promise<void> {
    if (changes.info) await followInfo(link, changes.info);
    await db.syncLinks.update(id, changes);
    Object.assign(row, changes);
  }

  const link: PeerContext = {
    ...context,
    did,
    server,
    row,
    save,
    signer,
    signal,
    outbox: createQueue(db.syncOutbox, id, timings),
    inbox: createInbox(createQueue(db.syncInbox, id, timings), row),
    async info() {
      if (row.info) return row.info;
      const info = await readServerInfo(server, { timeout: timings.request, signal });
      await save({ info });
      return info;
    },
  };
  return { ...link, peer: createPeer(link), evidence: createEvidence() };
}
