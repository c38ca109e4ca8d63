// The tbDEX HTTP API, in both dialects.

import { signJwt } from '../../base/crypto/jws.ts';
import type { Signer } from '../../base/crypto/signatures.ts';
import { SECOND } from '../../base/time.ts';
import type { DidResolver } from '../did/types.ts';
import { hasStatus, readList, readPages, requestOk } from './http.ts';
import { type Balance, isKind, type Message, type Offering } from './model.ts';
import type { Pfi } from './pfi.ts';
import type { Dialect } from './schemas.ts';
import { claimedMetadata, verifyBalance, verifyEach, verifyOffering } from './verify.ts';

export interface Customer {
  did: string;
  /** An authentication key. */
  signer: Signer;
}

const TOKEN_SECONDS = 60;

function bearerToken(pfi: Pfi, { did, signer }: Customer): Promise<string> {
  const iat = Math.floor(Date.now() / SECOND);
  return signJwt(signer, { aud: pfi.did, iss: did, iat, exp: iat + TOKEN_SECONDS, jti: crypto.randomUUID() });
}

async function getList(pfi: Pfi, path: string, customer?: Customer): Promise<unknown[]> {
  const headers = customer && { authorization: `Bearer ${await bearerToken(pfi, customer)}` };
  const response = await requestOk(`${pfi.endpoint}${path}`, { headers, guard: pfi.guard });
  const lead = Date.now() - Date.parse(response.headers.get('date') ?? '');
  pfi.clockLead = Math.max(0, lead || 0);
  return readList(response);
}

const getPages = (pfi: Pfi, path: string, customer?: Customer): Promise<unknown[]> =>
  readPages((query) => getList(pfi, `${path}${query}`, customer));

const exchangePath = (id: string): string => `/exchanges/${encodeURIComponent(id)}`;

export async function getOfferings(
  pfi: Pfi,
  resolver: DidResolver,
): Promise<{ verified: Offering[]; rejected: string[] }> {
  const verifier = { resolver, signers: [pfi.did], guard: pfi.guard };
  return verifyEach(await getPages(pfi, '/offerings'), (raw) => verifyOffering(raw, verifier));
}

/** Nothing, from a PFI that keeps no balances. */
export async function getBalances(
  pfi: Pfi,
  resolver: DidResolver,
  customer: Customer,
): Promise<{ verified: Balance[]; rejected: string[] } | undefined> {
  const verifier = { resolver, signers: [pfi.did], guard: pfi.guard };
  try {
    return await verifyEach(await getPages(pfi, '/balances', customer), (raw) =>
      verifyBalance(raw, verifier),
    );
  } catch (error) {
    if (hasStatus(error, 404, 405, 501)) return undefined;
    throw error;
  }
}

/** The messages of one exchange, not yet verified. */
export function getExchange(pfi: Pfi, customer: Customer, id: string): Promise<unknown[]> {
  return getList(pfi, exchangePath(id), customer);
}

/** The specification lists ids. The published servers list the messages, which are not yet verified. */
export async function listExchanges(
  pfi: Pfi,
  customer: Customer,
): Promise<{ id: string; messages?: unknown[] }[]> {
  const entries = await getPages(pfi, '/exchanges', customer).catch((error: unknown) => {
    if (hasStatus(error, 404)) return [];
    throw error;
  });
  return entries.flatMap((entry): { id: string; messages?: unknown[] }[] => {
    if (typeof entry === 'string') return [{ id: entry }];
    if (!Array.isArray(entry)) return [];
    const rfq = entry.map(claimedMetadata).find((metadata) => metadata?.kind === 'rfq');
    return rfq ? [{ id: rfq.id, messages: entry }] : [];
  });
}

/** `replyTo` is where the provider may post its messages. It goes only with an RFQ. */
export async function submitMessage(
  pfi: Pfi,
  dialect: Dialect,
  message: Message,
  replyTo?: string,
): Promise<void> {
  const opens = isKind(message, 'rfq');
  const [legacyBody, finalBody] = opens
    ? [
        { rfq: message, replyTo },
        { message, replyTo },
      ]
    : [message, { message }];
  const path = opens ? '/exchanges' : exchangePath(message.metadata.exchangeId);
  const response = await requestOk(`${pfi.endpoint}${path}`, {
    method: opens ? 'POST' : 'PUT',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(dialect === 'final' ? finalBody : legacyBody),
    guard: pfi.guard,
  });
  await response.body?.cancel().catch(() => undefined);
}
