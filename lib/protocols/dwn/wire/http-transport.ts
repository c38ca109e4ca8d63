import type { RecordsWriteMessage } from '@tbd54566975/dwn-sdk-js';
import type { AddressGuard } from '../../../base/addresses.ts';
import type { Bytes } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { formatBytes } from '../../../base/format.ts';
import { request } from '../../../base/http.ts';
import { DAY } from '../../../base/time.ts';
import { sizeOf } from '../sdk/content-ids.ts';
import type { RecordData, Reply } from '../types.ts';
import { explainsItself, hostOf, parseJson, replyOf } from './json-rpc.ts';
import { rateLimitOf } from './server-refusal.ts';
import { patienceFor, type WireTimings } from './timings.ts';

const MEGABYTE = 1_000_000;
const JSON_LIMIT = 200 * MEGABYTE;
const DATA_LIMIT = 1100 * MEGABYTE;
const HEAP_LIMIT = 4 * MEGABYTE;

export interface PostOptions {
  data?: RecordData;
  guard?: AddressGuard;
  signal?: AbortSignal;
}

/** Aborts when it has not been fed for a while. */
function createWatchdog() {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  return {
    signal: controller.signal,
    feed(patience: number): void {
      clearTimeout(timer);
      timer = setTimeout(() => controller.abort(new DOMException('Silent', 'TimeoutError')), patience);
    },
    stop(): void {
      clearTimeout(timer);
      controller.abort();
    },
  };
}

/** A small body as bytes. A large one as a Blob, which the browser may keep out of memory. */
async function readBody(response: Response, limit: number, onChunk: () => void): Promise<RecordData> {
  const host = hostOf(response.url);
  const blobs: Blob[] = [];
  let chunks: Bytes[] = [];
  let size = 0;
  try {
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > limit) break;
      onChunk();
      chunks.push(chunk);
      if (size < (blobs.length + 1) * HEAP_LIMIT) continue;
      blobs.push(new Blob(chunks));
      chunks = [];
    }
  } catch (cause) {
    throw new WalletError('unavailable', `${host} stopped in the middle of its reply.`, { cause });
  }
  if (size > limit) throw new WalletError('tooLarge', `${host} sent more than ${formatBytes(limit)}.`);
  if (blobs.length > 0) return new Blob([...blobs, ...chunks]);
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

export const headerTooLarge = (server: string): WalletError =>
  new WalletError('tooLarge', `${hostOf(server)} takes no message whose tags and fields pass 16 KB.`);

function httpFailure(server: string, response: Response): WalletError {
  const { status } = response;
  const host = hostOf(server);
  if (status === 431) return headerTooLarge(server);
  if (status === 413) return new WalletError('tooLarge', `${host} takes no record of this size.`);
  if (status === 429) return rateLimitOf(host, response);
  return new WalletError('unavailable', `${host} answered with an error (HTTP ${status}).`);
}

function declaredSize({ entry }: Reply): number {
  const write = entry?.recordsWrite ?? (entry?.message as RecordsWriteMessage | undefined);
  const size = write?.descriptor?.dataSize;
  return typeof size === 'number' ? Math.min(size, DATA_LIMIT) : DATA_LIMIT;
}

/** One JSON-RPC request. It rides in a header, and so does the reply when the body is record data. */
export async function post(
  server: string,
  header: string,
  { data, guard, signal }: PostOptions,
  timings: WireTimings,
): Promise<Reply> {
  const watchdog = createWatchdog();
  const feed = (): void => watchdog.feed(timings.request);
  watchdog.feed(patienceFor(data ? sizeOf(data) : 0, timings));
  try {
    const response = await request(server, {
      method: 'POST',
      headers: { 'dwn-request': header, ...(data && { 'content-type': 'application/octet-stream' }) },
      body: data as Bytes | Blob | undefined,
      guard,
      timeout: DAY,
      signal: signal ? AbortSignal.any([signal, watchdog.signal]) : watchdog.signal,
    });
    feed();
    const replyHeader = response.headers.get('dwn-response');
    if (replyHeader) {
      const reply = replyOf(server, parseJson(replyHeader));
      return { ...reply, data: await readBody(response, declaredSize(reply), feed) };
    }
    const body = await readBody(response, JSON_LIMIT, feed);
    const json = parseJson(body instanceof Blob ? await body.text() : new TextDecoder().decode(body));
    if (!response.ok && !explainsItself(json)) throw httpFailure(server, response);
    return { ...replyOf(server, json), data: undefined };
  } finally {
    watchdog.stop();
  }
}
