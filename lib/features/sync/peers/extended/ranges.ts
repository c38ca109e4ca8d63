import type { PaginationCursor } from '@tbd54566975/dwn-sdk-js';
import { utf8Bytes } from '../../../../base/bytes.ts';
import { COMPARE_METHOD, RANGES, type Range } from '../../../../protocols/dwn/ranges/range.ts';
import { reconcile } from '../../../../protocols/dwn/ranges/reconcile.ts';
import { hostOf } from '../../../../protocols/dwn/wire/json-rpc.ts';
import { tenantProof } from '../../../../protocols/dwn/wire/tenant-proof.ts';
import { planBulkPull } from '../stock/bulk-pull.ts';
import { createRequests, cursorIn } from '../stock/requests.ts';
import type { PeerExtension } from './extension.ts';

/** Comparison by ranges: see docs/sync-extensions.md. */
export const rangesExtension: PeerExtension = {
  name: RANGES,
  create(link, below) {
    const { did, server, dwnClient, signal, inbox, outbox } = link;
    const requests = createRequests(link);

    /** What the queues say that the server holds. A wrong guess costs traffic, and changes no result. */
    async function expectedOnServer(ours: string[]): Promise<Set<string>> {
      const expected = new Set([...ours, ...(await inbox.cids())]);
      for (const cid of await outbox.cids()) expected.delete(cid);
      return expected;
    }

    return {
      async compare(ours) {
        // With nothing to compare, the plain listing is the shorter one.
        if (ours.length === 0) return below.compare(ours);
        const params = { target: did, message: await tenantProof(await link.signer()) };
        const cursors: (PaginationCursor | undefined)[] = [];

        async function ask(ranges: Range[]): Promise<unknown> {
          const data = utf8Bytes(JSON.stringify(ranges));
          const reply = await dwnClient.call(server, { method: COMPARE_METHOD, params }, { data, signal });
          requests.requireAdmission(reply.status);
          requests.requireAnswer(reply);
          cursors.push(cursorIn(reply));
          return reply.answers;
        }

        const theirs = await expectedOnServer(ours);
        const difference = await reconcile(theirs, ask, hostOf(server));
        for (const cid of difference.onlyOurs) theirs.delete(cid);
        for (const cid of difference.onlyTheirs) theirs.add(cid);
        const held = new Set(ours);
        const onlyTheirs = [...theirs].filter((cid) => !held.has(cid));
        await planBulkPull(link, onlyTheirs.length, theirs.size);
        // The first cursor: a later message may have fallen into a range that was settled by then.
        return { onlyOurs: ours.filter((cid) => !theirs.has(cid)), onlyTheirs, cursor: cursors[0] };
      },
    };
  },
};
