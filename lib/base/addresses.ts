import { WalletError } from './errors.ts';
import { cleanTyped } from './typed.ts';

/** Throws when the wallet may not contact the address. */
export type AddressGuard = (url: URL) => void;

const IPV4 = /^\d+\.\d+\.\d+\.\d+$/;
const LOCAL_SUFFIX = /\.(local|localdomain|internal|intranet|lan|home|corp|private|arpa)$/;

/** Takes `URL.hostname`, which has already turned octal, hex and short IPv4 forms into dotted ones. */
export function isLoopbackHost(hostname: string): boolean {
  const host = hostname.replace(/\.$/, '');
  if (IPV4.test(host)) return host.startsWith('127.');
  return host === 'localhost' || host.endsWith('.localhost') || host === '[::1]';
}

/**
 * An extension cannot see what a name resolves to. So no IP literal counts as public, and for names
 * https does the rest: a private machine has no certificate for a public name.
 */
export function isPublicHttps({ protocol, hostname }: URL): boolean {
  const host = hostname.replace(/\.+$/, '');
  const isName = host.includes('.') && !IPV4.test(host) && !host.startsWith('[');
  return protocol === 'https:' && isName && !isLoopbackHost(host) && !LOCAL_SUFFIX.test(host);
}

/** The guard for addresses that the party at `origin` chose. One on loopback is the user's own. */
export function guardForOrigin(origin: string): AddressGuard {
  const isLocalParty = isLoopbackHost(new URL(origin).hostname);
  return (url) => {
    if (isLocalParty || isPublicHttps(url)) return;
    throw new WalletError('forbidden', `${url.origin} is not a public https address.`);
  };
}

/** A browser escapes what cannot be in a host's name, where Node refuses it. */
const HOST = /^([\w.-]+|\[[\da-f:]+\])$/;

/** A server's address as people type it, in the one form that is stored and compared. */
export function normalizeServerUrl(typed: string): string {
  const text = cleanTyped(typed);
  const hasScheme = /^[a-z][a-z0-9+.-]*:\/\//i.test(text);
  const url = URL.parse(hasScheme ? text : `https://${text}`);
  if (!url || !/^https?:$/.test(url.protocol) || !HOST.test(url.hostname) || url.username || url.password) {
    throw new WalletError('invalidRequest', 'That is not a web address. Write it like https://example.org.');
  }
  if (!hasScheme && isLoopbackHost(url.hostname)) url.protocol = 'http:';
  return `${url.origin}${url.pathname}`.replace(/\/+$/, '');
}
