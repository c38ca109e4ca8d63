// DID URL dereferencing, as in DID Resolution.
import { findMethod, qualify } from './document.ts';
import { DidError, unresolved } from './resolution.ts';
import { type DidUrl, parseDidUrl } from './syntax.ts';
import type { DidDocument, ResolutionResult } from './types.ts';

export interface DereferencingResult {
  dereferencingMetadata: { contentType?: string; error?: string; errorMessage?: string };
  /** A document, a verification method, a service, or the addresses that a `service` parameter selects. */
  contentStream: unknown;
  contentMetadata: ResolutionResult['didDocumentMetadata'];
}

const notFound = (message: string): DidError => new DidError('notFound', message);

function findService(document: DidDocument, id: string) {
  return document.service?.find((service) => qualify(document.id, service.id) === qualify(document.id, id));
}

/** The reference is appended, as in the specification's example, and may not climb out of the endpoint. */
function addressWithin(endpoint: string, relativeRef: string, fragment?: string): string {
  const root = new URL(endpoint);
  const url = new URL(endpoint);
  const [, path = '', query, hash] = /^([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/s.exec(relativeRef) ?? [];
  const folder = root.pathname.replace(/\/?$/, '/');
  if (path) url.pathname = `${folder}${path.replace(/^\//, '')}`;
  if (/^([a-z][a-z0-9+.-]*:|\/\/)/i.test(path) || (path && !url.pathname.startsWith(folder))) {
    throw new DidError('invalidDidUrl', 'relativeRef must be a path within the service.');
  }
  url.search = [root.search.slice(1), query].filter(Boolean).join('&');
  url.hash = hash ?? fragment ?? root.hash;
  return url.href;
}

function selectAddresses(document: DidDocument, parameters: URLSearchParams, fragment?: string): string[] {
  const service = findService(document, parameters.get('service') ?? '');
  if (!service) throw notFound('The document has no such service.');
  const addresses = [service.serviceEndpoint]
    .flat()
    .filter((endpoint): endpoint is string => typeof endpoint === 'string' && URL.canParse(endpoint));
  if (addresses.length === 0) throw notFound('The service has no address.');
  return addresses.map((address) => addressWithin(address, parameters.get('relativeRef') ?? '', fragment));
}

function select(url: DidUrl, { didDocument, didDocumentMetadata }: ResolutionResult): [unknown, string] {
  const document = didDocument as DidDocument;
  // In a DID URL a plus sign is itself, and not a space.
  const parameters = new URLSearchParams(url.query?.replaceAll('+', '%2B'));
  const version = parameters.get('versionId');
  if (parameters.has('versionTime') || (version !== null && version !== didDocumentMetadata.versionId)) {
    throw notFound('Only the current version of a document can be looked up.');
  }
  if (parameters.has('service'))
    return [selectAddresses(document, parameters, url.fragment), 'text/uri-list'];
  if (!url.path && !url.fragment) return [document, 'application/did+json'];
  const id = `${url.did}${url.path}${url.fragment ? `#${url.fragment}` : ''}`;
  const part = findMethod(document, id) ?? findService(document, id);
  if (!part) throw notFound('The document has no key or service with this id.');
  return [part, 'application/did+json'];
}

function failure({ didResolutionMetadata: { error, errorMessage } }: ResolutionResult): DereferencingResult {
  return { dereferencingMetadata: { error, errorMessage }, contentStream: null, contentMetadata: {} };
}

/** A DID URL, or one that is relative to the DID `base`, such as `#0`. */
export function requireDidUrl(text: string, base?: string): DidUrl {
  const url = parseDidUrl(base && /^[#?/]/.test(text) ? qualify(base, text) : text);
  if (url) return url;
  const code = /[#?/]/.test(text) ? 'invalidDidUrl' : 'invalidDid';
  throw new DidError(
    code,
    'This is not a DID or a DID URL. One looks like did:dht:… or did:web:example.org.',
  );
}

/** What a DID URL points at, in the result of resolving its DID. */
export function dereferenceIn(resolution: ResolutionResult, url: DidUrl): DereferencingResult {
  if (!resolution.didDocument) return failure(resolution);
  try {
    const [contentStream, contentType] = select(url, resolution);
    return {
      dereferencingMetadata: { contentType },
      contentStream,
      contentMetadata: resolution.didDocumentMetadata,
    };
  } catch (cause) {
    return failure(unresolved(cause));
  }
}
