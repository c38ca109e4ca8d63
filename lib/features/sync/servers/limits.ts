// Takes up again what a server had no room for, as soon as there is a sign that it has.
import { isDelete } from '../../../protocols/dwn/messages.ts';
import type { ServerInfo } from '../../../protocols/dwn/wire/server-info.ts';
import type { PeerContext, SyncContext } from '../context.ts';

interface RunningLink {
  context: PeerContext;
  resume(): void;
}

/** Resolves to how many messages are now worth another try. */
function noteRoom({ db, row }: PeerContext): Promise<number> {
  return db.syncOutbox
    .where('[link+state+order]')
    .between([row.id, 'stuck', 0], [row.id, 'stuck', Infinity])
    .and(({ lacksRoom, retryAt }) => Boolean(lacksRoom && retryAt))
    .modify({ retryAt: 0 });
}

const quotaOf = (info?: ServerInfo): number => info?.limits?.quotaBytes ?? Infinity;
const largestRecordOf = (info?: ServerInfo): number => info?.maxFileSize ?? Infinity;

/** Call it with what a server says of itself now, before that replaces the link's `info`. */
export async function followInfo(link: PeerContext, info: ServerInfo): Promise<void> {
  const before = link.row.info;
  if (largestRecordOf(info) > largestRecordOf(before)) await link.outbox.move('refused', 'due');
  if (quotaOf(info) > quotaOf(before)) await noteRoom(link);
  await link.resolver.serverRelays.note(link.server, info.didRelay);
}

/** A delete that comes from a server has made room there. `push` sees to those that this device sends. */
export function watchForRoom(
  { replica, tasks }: SyncContext,
  links: { known(): RunningLink[] | undefined },
): void {
  replica.onCommit(({ tenant, source, message }) => {
    if (!source || !isDelete(message)) return;
    const link = links.known()?.find(({ context }) => context.did === tenant && context.server === source);
    if (!link || quotaOf(link.context.row.info) === Infinity) return;
    void tasks.run('use the room on a backup server', async () => {
      if ((await noteRoom(link.context)) > 0) link.resume();
    });
  });
}
