import { fromBase64Url } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';

const LINK_LIMIT = 4000;

export interface ConnectLink {
  /** Where the relay holds the request. It can be fetched once. */
  requestUri: URL;
  key: Uint8Array;
}

const invalid = (problem: string): WalletError => new WalletError('invalidRequest', problem);

/** Reads a link as it survives mail and chat: wrapped, quoted or HTML-escaped. Apps choose its scheme. */
export function parseConnectLink(text: string): ConnectLink {
  if (text.length > LINK_LIMIT)
    throw new WalletError('tooLarge', `A link has at most ${LINK_LIMIT} characters.`);
  const compact = text
    .replace(/[\s\p{Cf}]/gu, '')
    .replace(/^[<"'“‘]+|[>"'”’.]+$/g, '')
    .replaceAll('&amp;', '&');
  const query = URL.parse(compact)?.searchParams;
  const address = query?.get('request_uri');
  if (!query || !address)
    throw invalid('This is not a connection link. It should start with web5://connect?request_uri=');
  const requestUri = URL.parse(address);
  if (!requestUri || !/^https?:$/.test(requestUri.protocol))
    throw invalid('The relay in this link is not a web address.');
  const key = query.get('encryption_key') ?? '';
  if (!/^[\w-]{42}[AEIMQUYcgkosw048]=?$/.test(key))
    throw invalid('The key in this link is missing or cut short. Copy the whole link.');
  return { requestUri, key: fromBase64Url(key) };
}
