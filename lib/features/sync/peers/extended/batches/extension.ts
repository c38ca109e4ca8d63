import { BATCHES, MOST_PUSHED } from '../../../../../protocols/dwn/extensions.ts';
import { fetchEssentials } from '../../stock/essentials.ts';
import { createRequests } from '../../stock/requests.ts';
import type { PeerExtension } from '../extension.ts';
import { createCalls } from './calls.ts';
import { downloadInPieces } from './download.ts';
import { pullInbox } from './pull.ts';
import { pushAll } from './push.ts';

/** Enough that the pause between two pages of the outbox is rare. */
const BATCHES_IN_A_PAGE = 32;

export const batchesExtension: PeerExtension = {
  name: BATCHES,
  create(link) {
    const requests = createRequests(link);
    const calls = createCalls(link, requests);
    return {
      rowsAtOnce: () => BATCHES_IN_A_PAGE * MOST_PUSHED,
      sendMany: (rows, sender) => pushAll(link, calls, rows, sender),
      fetch: () => async (cid) => (await calls.pull([cid], 0))[0],
      fetchData: (stored) => downloadInPieces(link, calls, stored),
      async fetchInBulk({ take }) {
        await fetchEssentials(link, requests, take);
        await pullInbox(link, calls, take);
      },
    };
  },
};
