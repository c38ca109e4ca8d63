// An identity's DWN servers, as its document lists them.
import { normalizeServerUrl } from '../../base/addresses.ts';
import { WalletError } from '../../base/errors.ts';
import { findMethod, serviceEndpoints, verificationMethods } from '../../protocols/did/document.ts';
import { withoutService, withService } from '../../protocols/did/edit.ts';
import { fragmentOf } from '../../protocols/did/syntax.ts';
import type { DidDocument } from '../../protocols/did/types.ts';

export const DWN_SERVICE_TYPE = 'DecentralizedWebNode';
const MAX_SERVERS = 10;

/** did:jwk and did:key documents follow from the key alone. */
export const hasEditableDocument = (did: string): boolean => /^did:(dht|web):/.test(did);

/**
 * Whether the stock DWN server can check this identity's signatures. Its resolver fails on a did:dht
 * or did:key that holds any P-256 key, and its engine takes only keys written as JWKs.
 */
export function isReadableByServers(document: DidDocument): boolean {
  const methods = document.verificationMethod ?? [];
  const hasP256 = methods.some(({ publicKeyJwk }) => publicKeyJwk?.crv === 'P-256');
  if (hasP256 && /^did:(dht|key):/.test(document.id)) return false;
  return methods.some(({ type, publicKeyJwk }) => publicKeyJwk && type.startsWith('JsonWebKey'));
}

export function normalizeServers(typed: readonly string[]): string[] {
  const servers = [...new Set(typed.map(normalizeServerUrl))];
  if (servers.length > MAX_SERVERS) {
    throw new WalletError('tooLarge', `An identity can have at most ${MAX_SERVERS} servers.`);
  }
  return servers;
}

export function serversOf(document: DidDocument): string[] {
  const servers = serviceEndpoints(document, DWN_SERVICE_TYPE).flatMap((endpoint) => {
    try {
      return /^https?:/i.test(endpoint) ? normalizeServerUrl(endpoint) : [];
    } catch {
      return [];
    }
  });
  return [...new Set(servers)];
}

/** Stock Web5 looks for the id `#dwn`, and takes the service only if it has `enc` and `sig`. */
export function withServers(document: DidDocument, servers: string[]): DidDocument {
  const existing = (document.service ?? []).filter(({ type }) => [type].flat().includes(DWN_SERVICE_TYPE));
  const [kept] = servers.length > 0 ? existing : [];
  const others = existing.filter((service) => service !== kept);
  const cleared = others.reduce((rest, { id }) => withoutService(rest, id), document);
  if (servers.length === 0) return cleared;
  const sig = findMethod(document, 'sig') ?? verificationMethods(document)[0];
  const enc = findMethod(document, 'enc') ?? verificationMethods(document, 'keyAgreement')[0] ?? sig;
  return withService(cleared, {
    id: 'dwn',
    type: DWN_SERVICE_TYPE,
    ...(sig && enc && { enc: `#${fragmentOf(enc.id)}`, sig: `#${fragmentOf(sig.id)}` }),
    ...kept,
    serviceEndpoint: servers,
  });
}
