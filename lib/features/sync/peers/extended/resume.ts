import type { PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import { RESUME, RESUME_METHOD } from '../../../../protocols/dwn/extensions.ts';
import { type Listed, ListedSchema } from '../../../../protocols/dwn/ranges/range.ts';
import { tenantProof } from '../../../../protocols/dwn/wire/tenant-proof.ts';
import { createSubscription } from '../stock/subscription.ts';
import type { PeerExtension } from './extension.ts';

const LogPage = v.object({ log: v.array(ListedSchema) });
/** Past this many entries that no pull has taken, they are dropped, and the next pull asks the server. */
const MOST_KEPT = 100_000;

/** The server sends its log as it grows, so `listSince` needs no request while the subscription lasts. */
export const resumeExtension: PeerExtension = {
  name: RESUME,
  create(link, below) {
    const subscription = createSubscription(link);
    /** The whole log after the position `from`, as far as the server has sent it. */
    let known: { from: number; entries: Listed[] } = { from: Infinity, entries: [] };

    return {
      whyNotLive: subscription.obstacle,
      async subscribe(subscriber) {
        const log: typeof known = { from: Infinity, entries: [] };
        function onNotice(notice: unknown): void {
          const page = v.safeParse(LogPage, notice);
          if (page.success && log.entries.length < MOST_KEPT)
            log.entries = log.entries.concat(page.output.log);
          else Object.assign(log, { from: Infinity, entries: [] });
          subscriber.onBehind();
        }
        const params = {
          target: link.did,
          message: await tenantProof(await link.signer()),
          cursor: link.row.cursor,
        };
        const opened = await subscription.open(
          { ...subscriber, onNotice },
          { method: RESUME_METHOD, params },
        );
        if (typeof opened?.reply.from === 'number') log.from = opened.reply.from;
        known = log;
        return opened;
      },
      async listSince(cursor) {
        const after = cursor?.value ?? 0;
        if (!subscription.isOpen() || typeof after !== 'number' || after < known.from)
          return below.listSince(cursor);
        known.from = after;
        known.entries = known.entries.filter(([, position]) => position > after);
        const last = known.entries.at(-1);
        const end: PaginationCursor | undefined = last && { messageCid: last[0], value: last[1] };
        return { cids: known.entries.map(([cid]) => cid), cursor: end };
      },
    };
  },
};
