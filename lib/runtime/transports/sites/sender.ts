import { isLoopbackHost } from '../../../base/addresses.ts';
import type { SiteCall } from './call.ts';

export type Caller = Pick<SiteCall, 'origin' | 'tabId' | 'frameId' | 'mayPrompt'>;

/** The part of a port's `sender` that the browser fills in. */
export interface Sender {
  origin?: string;
  frameId?: number;
  tab?: { id?: number; url?: string };
}

/** Who is at the other end of a port. An opaque or insecure origin is nobody. */
export function callerOf({ origin, frameId, tab }: Sender = {}): Caller | undefined {
  const url = URL.parse(origin ?? '');
  if (!url || tab?.id === undefined || frameId === undefined) return undefined;
  if (url.protocol !== 'https:' && !(url.protocol === 'http:' && isLoopbackHost(url.hostname)))
    return undefined;
  const mayPrompt = frameId === 0 || URL.parse(tab.url ?? '')?.origin === url.origin;
  return { origin: url.origin, tabId: tab.id, frameId, mayPrompt };
}
