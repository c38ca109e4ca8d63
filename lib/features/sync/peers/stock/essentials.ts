import { DateSort } from '@tbd54566975/dwn-sdk-js';
import { WALLET_PROTOCOL } from '../../../../protocols/dwn/reserved-protocols.ts';
import { ServerFault } from '../../../../protocols/dwn/wire/json-rpc.ts';
import { arrivalOf, arrivalsOf } from '../../arrivals.ts';
import type { PeerContext } from '../../context.ts';
import type { BulkFetch } from '../peer.ts';
import type { Requests } from './requests.ts';

/** A shorter first sync is over before its order could matter. */
const WORTH_SORTING = 500;
const OWN_ENTRIES = 300;
const NEWEST_RECORDS = 50;

/**
 * Makes a long first sync usable at once. It brings the apps' data rules, the wallet's own entries (identities,
 * credentials, contacts) and the newest records. A record whose parent is not among them waits for its turn.
 */
export async function fetchEssentials(
  { row, inbox }: PeerContext,
  requests: Requests,
  take: BulkFetch['take'],
): Promise<void> {
  if (row.filledAt || (await inbox.count('due')) < WORTH_SORTING) return;
  const newest = (filter: Parameters<Requests['records']>[0], limit: number) =>
    requests.records(filter, { limit }, DateSort.CreatedDescending).then(
      ({ entries }) => entries.reverse(),
      (error: unknown) => (error instanceof ServerFault ? [] : Promise.reject(error)),
    );
  const [protocols, ...pages] = await Promise.all([
    requests.protocols(),
    newest({ protocol: WALLET_PROTOCOL }, OWN_ENTRIES),
    newest({ dateCreated: { from: '1970-01-01T00:00:00.000000Z' } }, NEWEST_RECORDS),
  ]);
  await take(protocols.map((message) => arrivalOf(message)));
  for (const page of pages) {
    const taken = new Set<string | undefined>([undefined]);
    const rooted = page.filter(
      ({ recordId, descriptor }) => taken.has(descriptor.parentId) && taken.add(recordId),
    );
    await take(rooted.flatMap((entry) => arrivalsOf(entry, entry.initialWrite)));
  }
}
