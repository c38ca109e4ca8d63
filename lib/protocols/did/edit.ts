// Changes to a document. Each returns a new one.
import { ALGORITHM_OF, type Curve, type PublicJwk, publicPart } from '../../base/crypto/jwk.ts';
import { PURPOSES, qualify } from './document.ts';
import type { DidDocument, Purpose, Service } from './types.ts';

export interface NewKey {
  /** The fragment of its id. */
  name: string;
  key: PublicJwk;
  purposes: readonly Purpose[];
}

/** Documents leave out a list that is empty. */
export function withoutEmptyLists(document: DidDocument): DidDocument {
  const isEmpty = (value: unknown): boolean => value === undefined || (Array.isArray(value) && !value.length);
  return {
    ...Object.fromEntries(Object.entries(document).filter(([, value]) => !isEmpty(value))),
    id: document.id,
  };
}

export function withKey(document: DidDocument, { name, key, purposes }: NewKey): DidDocument {
  const id = qualify(document.id, name);
  const publicKeyJwk = { ...publicPart(key), alg: key.alg ?? ALGORITHM_OF[key.crv as Curve], kid: name };
  const method = { id, type: 'JsonWebKey', controller: document.id, publicKeyJwk };
  const next = { ...document, verificationMethod: [...(document.verificationMethod ?? []), method] };
  for (const purpose of purposes) next[purpose] = [...(document[purpose] ?? []), id];
  return next;
}

function isOtherThan(document: DidDocument, id: string): (item: string | { id: string }) => boolean {
  return (item) =>
    qualify(document.id, typeof item === 'string' ? item : item.id) !== qualify(document.id, id);
}

export function withoutKey(document: DidDocument, id: string): DidDocument {
  const stays = isOtherThan(document, id);
  const next = { ...document, verificationMethod: document.verificationMethod?.filter(stays) };
  for (const purpose of PURPOSES) next[purpose] = document[purpose]?.filter(stays);
  return withoutEmptyLists(next);
}

/** Replaces the service with the same id, or adds it. */
export function withService(document: DidDocument, service: Service): DidDocument {
  const services = document.service ?? [];
  const isOther = isOtherThan(document, service.id);
  const next = { ...service, id: qualify(document.id, service.id) };
  if (services.every(isOther)) return { ...document, service: [...services, next] };
  return { ...document, service: services.map((old) => (isOther(old) ? old : next)) };
}

export function withoutService(document: DidDocument, id: string): DidDocument {
  return withoutEmptyLists({ ...document, service: document.service?.filter(isOtherThan(document, id)) });
}
