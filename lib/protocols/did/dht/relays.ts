// The client of pkarr relays.
import { fromBase64Url } from '../../../base/bytes.ts';
import { explain, WalletError } from '../../../base/errors.ts';
import { readBytes, request } from '../../../base/http.ts';
import { SECOND, sleep } from '../../../base/time.ts';
import { DidError } from '../resolution.ts';
import type { ResolutionResult } from '../types.ts';
import { identityKeyOf, suffixOf } from './identifier.ts';
import { isNewer, MAX_BODY_BYTES, resolvePacket, type SignedPacket, verifyPacket } from './signed-packet.ts';

export const DEFAULT_RELAYS = ['https://relay.pkarr.org', 'https://pkarr.pubky.org'];

export interface RelayAnswers {
  /** The newest validly signed packet. */
  packet?: SignedPacket;
  /** How many relays gave a packet, or said that they have none. */
  answered: number;
  /** Why the others did not. */
  problems: string[];
}

/** How long the slower relays get once one has answered. */
const GRACE = 1.5 * SECOND;
const NO_RELAY = 'No did:dht relay is set. Add one in Settings.';

const REFUSALS: Record<number, string> = {
  409: 'holds a newer document',
  413: 'finds the document too large',
  429: 'is getting too many requests',
};

function refusal(relay: string, { status }: Response): WalletError {
  return new WalletError(
    'unavailable',
    `${new URL(relay).host} ${REFUSALS[status] ?? `answered ${status}`}.`,
  );
}

const addressOf = (relay: string, did: string): string => `${relay.replace(/\/+$/, '')}/${suffixOf(did)}`;

async function getPacket(relay: string, did: string, signal: AbortSignal): Promise<SignedPacket | undefined> {
  const response = await request(addressOf(relay, did), { signal });
  if (response.status === 404) return undefined;
  if (!response.ok) throw refusal(relay, response);
  return verifyPacket(did, await readBytes(response, MAX_BODY_BYTES)).catch(() => {
    throw new WalletError('unavailable', `${new URL(relay).host} sent a record that this DID did not sign.`);
  });
}

/** Asks every relay. With `hurry`, "not found" also starts the grace period; `signal` ends it all. */
export async function askRelays(
  relays: readonly string[],
  did: string,
  { hurry = false, signal }: { hurry?: boolean; signal?: AbortSignal } = {},
): Promise<RelayAnswers> {
  identityKeyOf(did);
  const answers: RelayAnswers = { answered: 0, problems: relays.length === 0 ? [NO_RELAY] : [] };
  const done = new AbortController();
  const stop = signal ? AbortSignal.any([signal, done.signal]) : done.signal;
  async function ask(relay: string): Promise<void> {
    const packet = await getPacket(relay, did, stop);
    answers.answered += 1;
    if (packet && isNewer(packet, answers.packet)) answers.packet = packet;
    if (packet || hurry) void sleep(GRACE, stop).then(() => done.abort());
  }
  await Promise.all(
    relays.map((relay) => ask(relay).catch((cause) => answers.problems.push(explain(cause)))),
  );
  done.abort();
  return answers;
}

/** Resolves as soon as one relay has the packet. The other requests run on. */
export async function putPacket(relays: readonly string[], did: string, packet: SignedPacket): Promise<void> {
  async function put(relay: string): Promise<void> {
    const headers = { 'content-type': 'application/octet-stream' };
    const response = await request(addressOf(relay, did), {
      method: 'PUT',
      headers,
      body: fromBase64Url(packet),
    });
    // The status is the whole answer, even if the connection breaks after it.
    await response.body?.cancel().catch(() => undefined);
    if (!response.ok) throw refusal(relay, response);
  }
  await Promise.any(relays.map(put)).catch(({ errors }: AggregateError) => {
    throw new WalletError('unavailable', errors.map(explain).join(' ') || NO_RELAY);
  });
}

export async function resolveDidDht(relays: readonly string[], did: string): Promise<ResolutionResult> {
  const { packet, answered, problems } = await askRelays(relays, did);
  if (packet) return resolvePacket(did, packet);
  if (answered === 0) throw new DidError('internalError', problems.join(' '));
  throw new DidError('notFound', ['No relay has a document for this DID.', ...problems].join(' '));
}
