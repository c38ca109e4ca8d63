// Requests to a PFI: its errors and its pages.
import * as v from 'valibot';
import { WalletError } from '../../base/errors.ts';
import { type RequestOptions, readJson, request } from '../../base/http.ts';
import { claimedMetadata } from './verify.ts';

const PAGE_SIZE = 50;
const MOST_PAGES = 200;
const MOST_ITEMS = 10_000;
const REPLY_LIMIT = 20_000_000;
const ERROR_TEXT_LIMIT = 500;

/** The PFI answered with an error. The message is its own text, where it gave one. */
export class PfiError extends WalletError {
  readonly status: number;

  constructor(status: number, text: string) {
    super('unavailable', text ? `The provider says: ${text}` : `The provider answered with error ${status}.`);
    this.status = status;
  }
}

export const hasStatus = (error: unknown, ...statuses: number[]): boolean =>
  error instanceof PfiError && statuses.includes(error.status);

const text = v.fallback(v.optional(v.string()), undefined);
const details = v.fallback(v.array(v.object({ detail: text, message: text })), []);
const ErrorBody = v.fallback(v.object({ message: text, errors: details, details }), {
  errors: [],
  details: [],
});
const ListBody = v.object({ data: v.array(v.unknown()) });

async function errorText(response: Response): Promise<string> {
  const body = v.parse(ErrorBody, await readJson(response).catch(() => undefined));
  const parts = [...body.errors, ...body.details].map(({ detail, message }) => detail ?? message);
  return [...new Set([body.message, ...parts])].filter(Boolean).join(' ').slice(0, ERROR_TEXT_LIMIT);
}

export async function requestOk(address: string, options: RequestOptions): Promise<Response> {
  const response = await request(address, options);
  if (!response.ok) throw new PfiError(response.status, await errorText(response));
  return response;
}

export async function readList(response: Response): Promise<unknown[]> {
  const body = await readJson(response, REPLY_LIMIT);
  if (!v.is(ListBody, body))
    throw new WalletError('unavailable', 'The provider’s reply is not a tbDEX list.');
  return body.data;
}

/** A PFI may sign a resource anew for each request, so its bytes do not identify it. */
function identityOf(item: unknown): string {
  const first: unknown = Array.isArray(item) ? item[0] : item;
  const metadata = claimedMetadata(first);
  if (metadata?.kind === 'balance') return JSON.stringify((first as { data?: unknown }).data) ?? '';
  return metadata?.id ?? JSON.stringify(item);
}

/**
 * Paging is optional: a PFI may ignore the parameters, or give smaller pages than were asked for.
 * So the list ends at the first page that brings nothing new.
 */
export async function readPages(getPage: (query: string) => Promise<unknown[]>): Promise<unknown[]> {
  const items = new Map<string, unknown>();
  let offset = 0;
  for (let page = 0; page < MOST_PAGES && offset <= MOST_ITEMS; page++) {
    const query = new URLSearchParams({ 'page[offset]': `${offset}`, 'page[limit]': `${PAGE_SIZE}` });
    const listed = await getPage(`?${query}`).catch((error: unknown) => {
      if (page > 0 && hasStatus(error, 400, 404, 416)) return [];
      throw error;
    });
    const known = items.size;
    for (const item of listed) if (!items.has(identityOf(item))) items.set(identityOf(item), item);
    if (items.size === known) return [...items.values()];
    offset += listed.length;
  }
  throw new WalletError('tooLarge', 'The provider’s list is too long to read.');
}
