// The links that are meant for a wallet. Every page loads `linkKindOf`, so it stays small.

import { cleanTyped } from './typed.ts';

const SCHEMES = {
  connect: /^web5:\/\/connect\b/i,
  offer: /^openid-credential-offer:/i,
  presentation: /^openid4vp:/i,
};

export type LinkKind = keyof typeof SCHEMES;

/** By its scheme alone, which is all that decides whether the wallet takes a click. */
export const linkKindOf = (link: string): LinkKind | undefined =>
  (Object.keys(SCHEMES) as LinkKind[]).find((kind) => SCHEMES[kind].test(link));

/** A link as it survives mail and chat: wrapped, quoted or HTML-escaped. */
export const tidyLink = (text: string): string => cleanTyped(text).replaceAll('&amp;', '&');

/** A QR code may carry another wallet's scheme or web address. Its parameters then say what it is. */
export function linkKindByParameters(link: string): LinkKind | undefined {
  const has = (name: string): boolean => Boolean(URL.parse(link)?.searchParams.has(name));
  if (has('credential_offer') || has('credential_offer_uri')) return 'offer';
  if (has('encryption_key')) return 'connect';
  return has('request_uri') || has('request') || has('dcql_query') ? 'presentation' : undefined;
}
