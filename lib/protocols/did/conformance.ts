// What DID Core asks of a document beyond its shape.

import { isSigningCurve, PRIVATE_MEMBERS, type PublicJwk } from '../../base/crypto/jwk.ts';
import { isValidPublicKey } from '../../base/crypto/keys.ts';
import { abbreviate } from '../../base/text.ts';
import { PURPOSES, qualify, verificationMethods } from './document.ts';
import { parseDid, parseDidUrl } from './syntax.ts';
import type { DidDocument, Service, VerificationMethod } from './types.ts';

/** An id as a message shows it: `#0` for the document's own. */
export function shortId({ id: did }: DidDocument, id: string): string {
  return abbreviate(id.startsWith(`${did}#`) ? id.slice(did.length) : id, 60);
}

const isMalformed = (key: PublicJwk): boolean => isSigningCurve(key.crv) && !isValidPublicKey(key);

function* methodFaults(document: DidDocument, method: VerificationMethod): Generator<string> {
  const { id, controller, publicKeyJwk: key } = method;
  const name = `The key ${shortId(document, id)}`;
  if (!parseDidUrl(qualify(document.id, id))) yield `${name} has an id that is not a DID URL.`;
  if (!parseDid(controller)) yield `${name} does not name a DID as its controller.`;
  if (key && PRIVATE_MEMBERS.some((member) => member in key)) yield `${name} gives away its private part.`;
  if (key && isMalformed(key)) yield `${name} is not a point on its curve.`;
}

function* serviceFaults(document: DidDocument, { id, serviceEndpoint }: Service): Generator<string> {
  const endpoints: unknown[] = [serviceEndpoint ?? []].flat();
  const isValid = (endpoint: unknown): boolean =>
    typeof endpoint === 'string' ? URL.canParse(endpoint) : typeof endpoint === 'object';
  if (endpoints.length === 0 || !endpoints.every(isValid)) {
    yield `The service ${shortId(document, id)} needs an endpoint that is a URI.`;
  }
}

export function* conformanceFaults(document: DidDocument): Generator<string> {
  const methods = verificationMethods(document);
  const services = document.service ?? [];
  if (![document.controller ?? []].flat().every(parseDid)) yield 'The controller is not a DID.';
  if (document.alsoKnownAs?.some((name) => !URL.canParse(name)))
    yield 'alsoKnownAs holds a name that is no URI.';
  for (const method of methods) yield* methodFaults(document, method);
  for (const service of services) yield* serviceFaults(document, service);

  const ids = new Set<string>();
  for (const { id } of [...methods, ...services]) {
    if (ids.has(qualify(document.id, id))) yield `The id ${shortId(document, id)} is used twice.`;
    ids.add(qualify(document.id, id));
  }
  for (const purpose of PURPOSES) {
    const references = (document[purpose] ?? []).filter((item) => typeof item === 'string');
    for (const id of references.map((reference) => qualify(document.id, reference))) {
      const isMissing = id.startsWith(`${document.id}#`) && !ids.has(id);
      if (isMissing) yield `${purpose} lists ${shortId(document, id)}, which the document lacks.`;
    }
  }
}
