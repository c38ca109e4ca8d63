import type { AddressGuard } from './addresses.ts';
import { type Bytes, utf8Text } from './bytes.ts';
import { WalletError } from './errors.ts';
import { SECOND } from './time.ts';

export interface RequestOptions extends RequestInit {
  /** Covers the reply's body too. */
  timeout?: number;
  guard?: AddressGuard;
}

const DEFAULT_TIMEOUT = 15 * SECOND;
const DEFAULT_BODY_LIMIT = 2_000_000;

function unreachable(host: string, cause: unknown): WalletError {
  const timedOut = cause instanceof Error && cause.name === 'TimeoutError';
  const problem = timedOut ? 'did not answer in time' : 'could not be reached';
  return new WalletError('unavailable', `${host} ${problem}.`, { cause });
}

/** `fetch` with a time limit, no cookies, no cache and no redirects, which would slip past a guard. */
export async function request(address: string | URL, options: RequestOptions = {}): Promise<Response> {
  const { timeout = DEFAULT_TIMEOUT, guard, signal, ...init } = options;
  const url = URL.parse(String(address));
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new WalletError('invalidRequest', `${String(address).slice(0, 100)} is not a web address.`);
  }
  guard?.(url);
  const deadline = AbortSignal.timeout(timeout);
  try {
    return await fetch(url, {
      credentials: 'omit',
      cache: 'no-store',
      redirect: 'error',
      referrerPolicy: 'no-referrer',
      ...init,
      signal: signal ? AbortSignal.any([signal, deadline]) : deadline,
    });
  } catch (cause) {
    throw unreachable(url.host, cause);
  }
}

const hostOf = (response: Response): string => URL.parse(response.url)?.host ?? 'The server';

export async function readBytes(response: Response, limit = DEFAULT_BODY_LIMIT): Promise<Bytes> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > limit) break;
      chunks.push(chunk);
    }
  } catch (cause) {
    throw unreachable(hostOf(response), cause);
  }
  if (size > limit) throw new WalletError('tooLarge', `${hostOf(response)} sent more than ${limit} bytes.`);
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

export async function readJson(response: Response, limit?: number): Promise<unknown> {
  const text = utf8Text(await readBytes(response, limit));
  try {
    return JSON.parse(text);
  } catch {
    throw new WalletError('unavailable', `${hostOf(response)} sent a reply that is not JSON.`);
  }
}
