import { purposesOf, verificationMethods } from './document.ts';
import { fragmentOf, parseDid } from './syntax.ts';
import type { DidDocument, Service, VerificationMethod } from './types.ts';

/** One part of a document on which two versions disagree. A version that lacks the part has no text. */
export interface Difference {
  part: string;
  ours?: string;
  theirs?: string;
}

const textOf = (value: unknown): string =>
  [value ?? []]
    .flat()
    .map((item) => (typeof item === 'object' ? JSON.stringify(item) : String(item)))
    .join(', ');

function describeKey(document: DidDocument, method: VerificationMethod): string {
  const { id, controller, publicKeyJwk: key } = method;
  const material = key?.x
    ? `${key.crv} ${key.x}${key.y ? ` ${key.y}` : ''}`
    : textOf(key ?? method.publicKeyMultibase);
  const isForeign = parseDid(controller) && controller !== document.id;
  const purposes = purposesOf(document, id).join(', ') || 'no purpose';
  return [material, `for ${purposes}`, ...(isForeign ? [`controlled by ${controller}`] : [])].join('\n');
}

function describeService({ id: _id, type, serviceEndpoint, ...others }: Service): string {
  const properties = Object.entries(others).map(([name, value]) => `${name}: ${textOf(value)}`);
  return [textOf(type), textOf(serviceEndpoint), ...properties.sort()].join('\n');
}

function partsOf(document: DidDocument): Map<string, string> {
  const parts = new Map<string, string>();
  const add = (part: string, text: string): void => {
    if (text) parts.set(part, parts.has(part) ? `${parts.get(part)}\n${text}` : text);
  };
  for (const key of verificationMethods(document))
    add(`Key #${fragmentOf(key.id)}`, describeKey(document, key));
  for (const service of document.service ?? [])
    add(`Service #${fragmentOf(service.id)}`, describeService(service));
  add('Controller', textOf(document.controller));
  add('Also known as', textOf(document.alsoKnownAs));
  return parts;
}

/** What differs in meaning. Order, contexts, relative ids and a key's `kid` and `alg` do not count. */
export function compareDocuments(ours: DidDocument, theirs: DidDocument): Difference[] {
  const [ourParts, theirParts] = [partsOf(ours), partsOf(theirs)];
  return [...new Set([...ourParts.keys(), ...theirParts.keys()])]
    .map((part) => ({ part, ours: ourParts.get(part), theirs: theirParts.get(part) }))
    .filter((difference) => difference.ours !== difference.theirs);
}
