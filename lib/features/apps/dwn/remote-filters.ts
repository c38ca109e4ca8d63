// A signed read names no DWN, so whoever runs the server that gets one can replay it against the user's own.
// What is signed for another person's server must therefore ask for no more than the site may see.
import type { RecordsFilter, Signer } from '@tbd54566975/dwn-sdk-js';
import { MINUTE } from '../../../base/time.ts';
import type { Alternative } from '../../../protocols/dwn/types.ts';
import type { Permission } from '../permissions/types.ts';
import { checked, timestampOf } from './engine.ts';
import type { Lookup } from './lookups.ts';
import type { CallContext } from './types.ts';

/** How far ahead such a message reaches. A replay shows nothing written later, as after a revocation. */
export const REPLAY_HORIZON = 15 * MINUTE;

export interface RemoteLookup extends Lookup {
  /** Missing where only an anonymous message, which finds published records, is safe to send. */
  signer?: Signer;
}

const admits = (wanted: string | string[] | undefined, value: string): boolean =>
  wanted === undefined || wanted.length === 0 || [wanted].flat().includes(value);

/** The filter for the records that fit both, or nothing if there can be none. */
function intersect(
  filter: RecordsFilter,
  { protocol, schema, author, tags }: Alternative,
): RecordsFilter | undefined {
  if (protocol) return admits(filter.protocol, protocol) ? { ...filter, protocol } : undefined;
  if (filter.protocol !== undefined) return undefined;
  if (schema) return admits(filter.schema, schema) ? { ...filter, schema } : undefined;
  return author && admits(filter.author, author)
    ? { ...filter, author, tags: { ...filter.tags, ...tags } }
    : undefined;
}

function untilHorizon(filter: RecordsFilter): RecordsFilter {
  const horizon = timestampOf((Date.now() + REPLAY_HORIZON) * 1000);
  const { to = horizon } = filter.dateUpdated ?? {};
  return { ...filter, dateUpdated: { ...filter.dateUpdated, to: [to, horizon].sort()[0] } };
}

/** One lookup for each part of the site's reach that the filter touches. */
export async function remoteLookups(
  { did, signer, reach }: CallContext,
  target: string,
  lookup: Lookup,
  permission: Permission,
): Promise<RemoteLookup[]> {
  const alternatives = (await reach()).within(permission);
  const lookupsFor = (alternative: Alternative): RemoteLookup[] => {
    const filter = intersect(lookup.filter, alternative);
    if (!filter || (lookup.protocolRole && !alternative.protocol)) return [];
    if (target === did) return [{ ...lookup, filter, signer }];
    if (!alternative.schema) return [{ ...lookup, filter: untilHorizon(filter), signer }];
    // No filter says "outside any protocol", and a schema may be used inside one too. But outside
    // protocols only a DWN's owner writes, so naming the owner keeps the user's own records out.
    if (!admits(filter.author, target)) return [{ ...lookup, filter }];
    return [{ ...lookup, filter: untilHorizon({ ...filter, author: target }), signer }];
  };
  return checked(() => alternatives.flatMap(lookupsFor));
}
