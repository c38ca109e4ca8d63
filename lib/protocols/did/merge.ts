import canonicalize from 'canonicalize';
import { PURPOSES } from './document.ts';
import { withoutEmptyLists } from './edit.ts';
import type { DidDocument } from './types.ts';

export const isSameJson = (one: unknown, other: unknown): boolean =>
  canonicalize(one) === canonicalize(other);

type Entry = string | { id: string; serviceEndpoint?: unknown };

const idOf = (entry: Entry): string => (typeof entry === 'string' ? entry : entry.id);

function endpointsOf(entry: Entry | undefined): string[] {
  const endpoints = typeof entry === 'object' ? [entry.serviceEndpoint].flat() : [];
  return endpoints.filter((endpoint) => typeof endpoint === 'string');
}

function mergeEntry<Item extends Entry>(origin?: Item, ours?: Item, theirs?: Item): Item | undefined {
  if (isSameJson(origin, ours)) return theirs;
  if (isSameJson(origin, theirs)) return ours;
  const changed = ours ?? theirs;
  if (typeof changed !== 'object' || !('serviceEndpoint' in changed)) return ours;
  const serviceEndpoint = mergeList(endpointsOf(origin), endpointsOf(ours), endpointsOf(theirs));
  return serviceEndpoint.length > 0 ? { ...changed, serviceEndpoint } : undefined;
}

function mergeList<Item extends Entry>(origin: Item[] = [], ours: Item[] = [], theirs: Item[] = []): Item[] {
  const ids = new Set([...theirs, ...ours].map(idOf));
  return [...ids].flatMap((id) => {
    const find = (list: Item[]): Item | undefined => list.find((entry) => idOf(entry) === id);
    return mergeEntry(find(origin), find(ours), find(theirs)) ?? [];
  });
}

/** Their document, with the keys and services that we added, changed or removed since `origin`. */
export function mergeDocuments(origin: DidDocument, ours: DidDocument, theirs: DidDocument): DidDocument {
  const merged: DidDocument = {
    ...theirs,
    verificationMethod: mergeList(
      origin.verificationMethod,
      ours.verificationMethod,
      theirs.verificationMethod,
    ),
    service: mergeList(origin.service, ours.service, theirs.service),
  };
  for (const purpose of PURPOSES)
    merged[purpose] = mergeList(origin[purpose], ours[purpose], theirs[purpose]);
  return withoutEmptyLists(merged);
}
