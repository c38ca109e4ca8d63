import { cleanTyped } from '../../base/typed.ts';

// DID Core, sections 3.1 and 3.2.

export interface DidUrl {
  did: string;
  method: string;
  /** The method-specific id. */
  id: string;
  path: string;
  query?: string;
  fragment?: string;
}

/** Room for a did:jwk with an RSA key, or a long-form did:ion. */
const MAX_DID_LENGTH = 8192;

const PARTS =
  /^(did:([a-z0-9]+):([\w.%:-]+))(\/[\w.~%!$&'()*+,;=:@/-]*)?(?:\?([\w.~%!$&'()*+,;=:@/?-]*))?(?:#([\w.~%!$&'()*+,;=:@/?-]*))?$/;
const BROKEN_ESCAPE = /%(?![0-9a-f]{2})/i;

export function parseDidUrl(text: string): DidUrl | undefined {
  if (typeof text !== 'string' || text.length > MAX_DID_LENGTH || BROKEN_ESCAPE.test(text)) return undefined;
  const [, did, method, id, path = '', query, fragment] = PARTS.exec(text) ?? [];
  if (!did || !method || !id || id.endsWith(':')) return undefined;
  return { did, method, id, path, query, fragment };
}

/** A DID alone, with no path, query or fragment. */
export function parseDid(text: string): DidUrl | undefined {
  const url = parseDidUrl(text);
  return url?.did === text ? url : undefined;
}

export function fragmentOf(id: string): string {
  return id.slice(id.indexOf('#') + 1);
}

/** A DID or DID URL as people paste it: quoted, wrapped over lines, or capitalized by a keyboard. */
export function tidyDidUrl(pasted: string): string {
  return cleanTyped(pasted)
    .replace(/\s/g, '')
    .replace(/^did:(dht:[a-z0-9]+|web:[a-z0-9.-]+|[a-z0-9]+:)/i, (start) => start.toLowerCase());
}
