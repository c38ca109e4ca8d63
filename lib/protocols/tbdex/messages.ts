// The messages that a customer signs.
import { typeid } from 'typeid-js';
import { randomBytes, toBase64Url } from '../../base/bytes.ts';
import { signJws } from '../../base/crypto/jws.ts';
import type { Signer } from '../../base/crypto/signatures.ts';
import { digest, saltedHash } from './digest.ts';
import { type Message, type Offering, type PaymentDetails, type Rfq, type Thread, timeOf } from './model.ts';

const SALT_BYTES = 16;

export interface RfqRequest {
  from: string;
  offering: Offering;
  amount: string;
  payin: { kind: string; details?: PaymentDetails };
  payout: { kind: string; details?: PaymentDetails };
  /** Credential JWTs. */
  claims: string[];
}

async function sign<Content extends { metadata: object; data: object }>(
  signer: Signer,
  content: Content,
): Promise<Content & { signature: string }> {
  return { ...content, signature: await signJws(signer, await digest(content), { detached: true }) };
}

export async function createRfq(signer: Signer, request: RfqRequest): Promise<Rfq> {
  const { from, offering, amount, payin, payout, claims } = request;
  const id = typeid('rfq').toString();
  const salt = toBase64Url(randomBytes(SALT_BYTES));
  const selected = async ({ kind, details }: RfqRequest['payin']) => ({
    kind,
    ...(details && { paymentDetailsHash: await saltedHash(salt, details) }),
  });
  const signed = await sign(signer, {
    metadata: {
      kind: 'rfq' as const,
      id,
      exchangeId: id,
      from,
      to: offering.metadata.from,
      createdAt: new Date().toISOString(),
      protocol: offering.metadata.protocol,
    },
    data: {
      offeringId: offering.metadata.id,
      payin: { amount, ...(await selected(payin)) },
      payout: await selected(payout),
      ...(claims.length > 0 && { claimsHash: await saltedHash(salt, claims) }),
    },
  });
  const privateData = {
    salt,
    ...(payin.details && { payin: { paymentDetails: payin.details } }),
    ...(payout.details && { payout: { paymentDetails: payout.details } }),
    ...(claims.length > 0 && { claims }),
  };
  return { ...signed, privateData };
}

function createReply(
  signer: Signer,
  thread: Thread,
  kind: string,
  id: string,
  data: object,
): Promise<Message> {
  const { exchangeId, from, to, protocol } = thread[0].metadata;
  // PFIs sort an exchange by this time, and this device's clock may be behind theirs.
  const createdAt = new Date(Math.max(Date.now(), ...thread.map((message) => timeOf(message) + 1)));
  const metadata = { kind, id, exchangeId, from, to, createdAt: createdAt.toISOString(), protocol };
  return sign(signer, { metadata, data }) as Promise<Message>;
}

/** A message's id is its idempotency key, so an exchange's order has the same id whoever signs it, and when. */
export function createOrder(signer: Signer, thread: Thread): Promise<Message> {
  return createReply(signer, thread, 'order', thread[0].metadata.id.replace(/^rfq_/, 'order_'), {});
}

export function createCancellation(
  signer: Signer,
  thread: Thread,
  kind: 'cancel' | 'close',
): Promise<Message> {
  return createReply(signer, thread, kind, typeid(kind).toString(), { reason: 'Cancelled by the customer' });
}
