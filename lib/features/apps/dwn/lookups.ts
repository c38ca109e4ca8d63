// What reads, queries and subscriptions share.
import type { RecordsFilter } from '@tbd54566975/dwn-sdk-js';
import { WalletError } from '../../../base/errors.ts';
import { invalid, normalized } from './engine.ts';
import type { AnyRequest, LookupParams, QueryRequest } from './requests.ts';

export type Lookup = Pick<LookupParams, 'protocolRole' | 'dateSort' | 'pagination'> & {
  filter: RecordsFilter;
};

// The engine refuses an empty filter, which for a site means "all that I may reach".
const EVERYTHING = { dateCreated: { from: '0001-01-01T00:00:00.000000Z' } };

/** A site that brings a signed read has it from elsewhere, and the wallet could not narrow it. */
export function refuseFinishedLookup({ rawMessage, messageCid }: AnyRequest): void {
  if (!rawMessage && !messageCid) return;
  throw new WalletError('forbidden', 'A read, a query or a subscription must be given as messageParams.');
}

export async function lookupOf(request: QueryRequest): Promise<Lookup> {
  refuseFinishedLookup(request);
  // Older apps name the record here, and would get any record in its place.
  if (request.messageParams?.recordId && !request.messageParams.filter) {
    throw invalid('recordId belongs in the filter: write message: { filter: { recordId } }.');
  }
  const { filter: given = {}, protocolRole, dateSort, pagination } = request.messageParams ?? {};
  const filter = await normalized(given);
  return { filter: Object.keys(filter).length > 0 ? filter : EVERYTHING, protocolRole, dateSort, pagination };
}
