import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { readJson, request } from '../../../base/http.ts';
import { hostOf } from './json-rpc.ts';
import { rateLimitOf } from './server-refusal.ts';

const STOCK_SERVER = '@web5/dwn-server';

const Info = v.object({
  server: v.string(),
  version: v.fallback(v.optional(v.string()), undefined),
  maxFileSize: v.fallback(v.optional(v.pipe(v.number(), v.minValue(1))), undefined),
  registrationRequirements: v.fallback(v.array(v.string()), []),
  webSocketSupport: v.fallback(v.boolean(), false),
  /** Set by a server that can hand back large records with non-Latin text. */
  escapesReplyHeader: v.fallback(v.boolean(), false),
  /** The rest is set only by `bearer-wallet serve`: see docs/self-hosting.md. */
  private: v.fallback(v.boolean(), false),
  limits: v.fallback(
    v.optional(v.object({ quotaBytes: v.optional(v.pipe(v.number(), v.minValue(0))) })),
    undefined,
  ),
  /** Each one's name, with its limits: see docs/sync-extensions.md. */
  extensions: v.fallback(v.optional(v.record(v.string(), v.unknown())), undefined),
  /** Its address is also that of a did:dht relay. */
  didRelay: v.fallback(
    v.pipe(
      v.object({ serves: v.string() }),
      v.transform(() => true),
    ),
    false,
  ),
});

export type ServerInfo = v.InferOutput<typeof Info>;

export async function readServerInfo(
  server: string,
  options: { timeout?: number; signal?: AbortSignal } = {},
): Promise<ServerInfo> {
  const host = hostOf(server);
  const response = await request(`${server}/info`, options);
  if (response.status === 429) throw rateLimitOf(host, response);
  if (response.status >= 500) {
    throw new WalletError('unavailable', `${host} answered with an error (HTTP ${response.status}).`);
  }
  const isJson = response.ok && response.headers.get('content-type')?.includes('json');
  const parsed = v.safeParse(Info, isJson ? await readJson(response, 100_000) : undefined);
  if (parsed.success) return parsed.output;
  throw new WalletError(
    'unavailable',
    `${host} is not a backup server: it does not describe itself at /info.`,
  );
}

/** The name of the server's software, where that is not the line that this wallet speaks. */
export const otherServerLine = ({ server }: ServerInfo): string | undefined =>
  server === STOCK_SERVER ? undefined : server.slice(0, 100);
