import { type AddressGuard, isLoopbackHost, normalizeServerUrl } from '../../../base/addresses.ts';
import { explain, WalletError } from '../../../base/errors.ts';
import { readBytes, request } from '../../../base/http.ts';
import { decodeTextFile } from '../../../base/text-file.ts';
import { parseDocument } from '../document-schema.ts';
import { DidError } from '../resolution.ts';
import { parseDid, tidyDidUrl } from '../syntax.ts';
import type { DidDocument } from '../types.ts';

const PREFIX = 'did:web:';
const MAX_DOCUMENT_BYTES = 200_000;

export const isDidWeb = (did: string): boolean => did.startsWith(PREFIX);

/** Where the document is hosted. A loopback host has no certificate, so it gets http. */
export function didWebUrl(did: string): URL {
  const [host = '', ...segments] = did.slice(PREFIX.length).split(':');
  const authority = host.replace(/%3A/i, ':');
  const path = `/${segments.join('/') || '.well-known'}/did.json`;
  const url = /^[\w.-]+(:\d+)?$/.test(authority) ? URL.parse(`https://${authority}${path}`) : null;
  // A path that the parser rewrote had dot segments, and would name someone else's document.
  if (!url || url.pathname !== path || segments.includes('')) {
    throw new DidError('invalidDid', 'This did:web does not name a host and a path.');
  }
  if (isLoopbackHost(url.hostname)) return new URL(`http://${authority}${path}`);
  if (/^[\d.]+$/.test(url.hostname)) throw new DidError('invalidDid', 'A did:web cannot name an IP address.');
  return url;
}

/** The DID for an address as people type it: a host, a link, the file's own address, or the DID. */
export function didWebOf(typed: string): string {
  let did = tidyDidUrl(typed);
  if (!isDidWeb(did)) {
    const { host, pathname } = new URL(normalizeServerUrl(typed));
    const segments = pathname.replace(/(\/\.well-known)?(\/did\.json)?$/, '').split('/');
    did = `${PREFIX}${[host.replace(':', '%3A'), ...segments.filter(Boolean)].join(':')}`;
  }
  if (!parseDid(did)) {
    throw new WalletError(
      'invalidRequest',
      'The address may hold only letters, digits, dots, dashes and slashes.',
    );
  }
  didWebUrl(did);
  return did;
}

export function guardDidWeb(did: string, guard: AddressGuard): void {
  const url = didWebUrl(did);
  try {
    guard(url);
  } catch (cause) {
    throw new DidError('notAllowedAddress', explain(cause));
  }
}

export async function fetchDidWebDocument(did: string): Promise<DidDocument> {
  const url = didWebUrl(did);
  const response = await request(url).catch((cause) => {
    throw new DidError('notFound', explain(cause));
  });
  if (!response.ok) {
    await response.body?.cancel();
    const code = response.status >= 500 ? 'internalError' : 'notFound';
    throw new DidError(code, `${url.href} answered with status ${response.status}.`);
  }
  const bytes = await readBytes(response, MAX_DOCUMENT_BYTES);
  let json: unknown;
  try {
    json = JSON.parse(decodeTextFile(bytes));
  } catch {
    throw new DidError('invalidDidDocument', `${url.href} is not a JSON file.`);
  }
  return parseDocument(json, did);
}
