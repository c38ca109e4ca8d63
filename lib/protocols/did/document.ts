import { publicKeyOf } from './public-keys.ts';
import type { DidDocument, Purpose, VerificationMethod } from './types.ts';

export const PURPOSES: readonly Purpose[] = [
  'authentication',
  'assertionMethod',
  'keyAgreement',
  'capabilityInvocation',
  'capabilityDelegation',
];

/** The full DID URL of an id, which documents write as `#0`, `0` or in full. */
export function qualify(did: string, id: string): string {
  if (/^[a-z][a-z0-9+.-]*:/i.test(id)) return id;
  return /^[#?/]/.test(id) ? `${did}${id}` : `${did}#${id}`;
}

/** The purposes of a signing key, unless its owner narrows them. */
export const SIGNING_PURPOSES = PURPOSES.filter((purpose) => purpose !== 'keyAgreement');

function withJwk(method: VerificationMethod): VerificationMethod {
  const publicKeyJwk = publicKeyOf(method);
  return publicKeyJwk && !method.publicKeyJwk ? { ...method, publicKeyJwk } : method;
}

/**
 * The methods listed for a purpose. Without one, all of them, embedded ones too. A multibase or
 * base 58 key comes with its `publicKeyJwk`.
 */
export function verificationMethods(document: DidDocument, purpose?: Purpose): VerificationMethod[] {
  const embedded = PURPOSES.flatMap((name) => document[name] ?? []).filter(
    (item) => typeof item !== 'string',
  );
  const all = [...(document.verificationMethod ?? []), ...embedded];
  if (!purpose) return all.map(withJwk);
  const byId = new Map(all.toReversed().map((method) => [qualify(document.id, method.id), method]));
  return (document[purpose] ?? [])
    .flatMap((item) => (typeof item === 'string' ? (byId.get(qualify(document.id, item)) ?? []) : item))
    .map(withJwk);
}

export function findMethod(
  document: DidDocument,
  id: string,
  purpose?: Purpose,
): VerificationMethod | undefined {
  const wanted = qualify(document.id, id);
  return verificationMethods(document, purpose).find((method) => qualify(document.id, method.id) === wanted);
}

export function purposesOf(document: DidDocument, methodId: string): Purpose[] {
  const wanted = qualify(document.id, methodId);
  return PURPOSES.filter((purpose) =>
    document[purpose]?.some(
      (item) => qualify(document.id, typeof item === 'string' ? item : item.id) === wanted,
    ),
  );
}

/** The addresses of every service of a type, whichever of DID Core's shapes they are written in. */
export function serviceEndpoints(document: DidDocument, type: string): string[] {
  return (document.service ?? [])
    .filter((service) => [service.type].flat().includes(type))
    .flatMap(({ serviceEndpoint }) => (serviceEndpoint as { nodes?: unknown })?.nodes ?? serviceEndpoint)
    .filter((endpoint) => typeof endpoint === 'string');
}
