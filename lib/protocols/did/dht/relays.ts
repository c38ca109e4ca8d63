// The client of pkarr relays.
import { fromBase64Url } from '../../../base/bytes.ts';
import { explain, WalletError } from '../../../base/errors.ts';
import { readBytes } from '../../../base/http.ts';
import { SECOND, sleep } from '../../../base/time.ts';
import { DidError } from '../resolution.ts';
import type { ResolutionResult } from '../types.ts';
import { identityKeyOf, suffixOf } from './identifier.ts';
import { isPaced, pacedRequest } from './pacing.ts';
import { isNewer, MAX_BODY_BYTES, resolvePacket, type SignedPacket, verifyPacket } from './signed-packet.ts';

export const DEFAULT_RELAYS = ['https://pkarr.pubky.app', 'https://pkarr.pubky.org'];

export interface RelayAnswers {
  /** The newest validly signed packet. */
  packet?: SignedPacket;
  /** How many relays gave a packet, or said that they have none. */
  answered: number;
  /** Why the others did not. */
  problems: string[];
  /** A relay's rate limit kept it from answering. It is up, and may hold what the others lack. */
  wasLimited: boolean;
}

/** How long the slower relays get once one has answered. */
const GRACE = 1.5 * SECOND;
const NO_RELAY = 'No did:dht relay is set. Add one in Settings.';

const REFUSALS: Record<number, string> = {
  409: 'holds a newer document',
  413: 'finds the document too large',
};

class RateLimited extends WalletError {
  constructor(relay: string) {
    super('unavailable', `${new URL(relay).host} is getting too many requests.`);
  }
}

export interface AskOptions {
  /** "Not found" also starts the grace period, unless another relay is only waiting for its turn. */
  hurry?: boolean;
  /** Asks past the relay's cache, which is slower. pkarr 7 does that, and older relays ignore it. */
  fresh?: boolean;
  /** Ends it all. */
  signal?: AbortSignal;
}

function refusal(relay: string, { status }: Response): WalletError {
  return new WalletError(
    'unavailable',
    `${new URL(relay).host} ${REFUSALS[status] ?? `answered ${status}`}.`,
  );
}

const addressOf = (relay: string, did: string): string => `${relay.replace(/\/+$/, '')}/${suffixOf(did)}`;

async function getPacket(
  relay: string,
  did: string,
  { signal, fresh }: AskOptions,
): Promise<SignedPacket | undefined> {
  const response = await pacedRequest(`${addressOf(relay, did)}${fresh ? '?policy=NetworkOnly' : ''}`, {
    signal,
  });
  if (!response) throw new RateLimited(relay);
  if (response.status === 404) return undefined;
  if (!response.ok) throw refusal(relay, response);
  return verifyPacket(did, await readBytes(response, MAX_BODY_BYTES)).catch(() => {
    throw new WalletError('unavailable', `${new URL(relay).host} sent a record that this DID did not sign.`);
  });
}

/** Asks every relay. */
export async function askRelays(
  relays: readonly string[],
  did: string,
  { hurry, fresh, signal }: AskOptions = {},
): Promise<RelayAnswers> {
  identityKeyOf(did);
  const answers: RelayAnswers = {
    answered: 0,
    wasLimited: false,
    problems: relays.length === 0 ? [NO_RELAY] : [],
  };
  const done = new AbortController();
  const stop = signal ? AbortSignal.any([signal, done.signal]) : done.signal;
  async function ask(relay: string): Promise<void> {
    const packet = await getPacket(relay, did, { fresh, signal: stop });
    answers.answered += 1;
    if (packet && isNewer(packet, answers.packet)) answers.packet = packet;
    if (packet || hurry) void sleep(GRACE, stop).then(endGrace);
  }
  function endGrace(): void {
    if (answers.packet || !relays.some(isPaced)) done.abort();
  }
  function noteProblem(cause: unknown): void {
    answers.problems.push(explain(cause));
    answers.wasLimited ||= cause instanceof RateLimited;
  }
  await Promise.all(relays.map((relay) => ask(relay).catch(noteProblem)));
  done.abort();
  return answers;
}

/** Resolves as soon as one relay has the packet. The other requests run on. */
export async function putPacket(relays: readonly string[], did: string, packet: SignedPacket): Promise<void> {
  async function put(relay: string): Promise<void> {
    const headers = { 'content-type': 'application/octet-stream' };
    const response = await pacedRequest(addressOf(relay, did), {
      method: 'PUT',
      headers,
      body: fromBase64Url(packet),
    });
    if (!response) throw new RateLimited(relay);
    // The status is the whole answer, even if the connection breaks after it.
    await response.body?.cancel().catch(() => undefined);
    if (!response.ok) throw refusal(relay, response);
  }
  await Promise.any(relays.map(put)).catch(({ errors }: AggregateError) => {
    throw new WalletError('unavailable', errors.map(explain).join(' ') || NO_RELAY);
  });
}

/** Whether answers without a packet mean that there is none. A relay that is down does not count. */
export const isConclusive = ({ answered, wasLimited }: RelayAnswers): boolean => answered > 0 && !wasLimited;

export async function resolveDidDht(
  relays: readonly string[],
  did: string,
  options?: AskOptions,
): Promise<ResolutionResult> {
  const answers = await askRelays(relays, did, options);
  const { packet, problems } = answers;
  if (packet) return resolvePacket(did, packet);
  if (!isConclusive(answers)) throw new DidError('internalError', problems.join(' '));
  throw new DidError('notFound', ['No relay has a document for this DID.', ...problems].join(' '));
}
