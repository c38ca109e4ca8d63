import * as v from 'valibot';
import type { AddressGuard } from '../../base/addresses.ts';
import { decodeJws } from '../../base/crypto/jws.ts';
import { WalletError } from '../../base/errors.ts';
import { validate } from '../../base/validate.ts';
import type { DidResolver } from '../did/types.ts';
import { verifyDidSignature } from '../did/verify.ts';
import { digest, saltedHash } from './digest.ts';
import { type Balance, isKind, type Message, type Offering, type Rfq } from './model.ts';
import { BalanceSchema, type Dialect, MESSAGE_SCHEMAS, OfferingSchema } from './schemas.ts';

export interface Verifier {
  resolver: DidResolver;
  /** The DIDs that may have signed. No other is looked up. */
  signers: string[];
  guard?: AddressGuard;
}

const Envelope = v.object({ metadata: v.object({ kind: v.string(), id: v.string() }) });

const refusal = (message: string): WalletError => new WalletError('invalidRequest', message);

/** The kind and id that something unverified claims to have. */
export function claimedMetadata(raw: unknown): { kind: string; id: string } | undefined {
  return v.is(Envelope, raw) ? raw.metadata : undefined;
}

/** Gives back `raw` itself, since a parsed copy might no longer be what was signed. */
async function verifySigned<Signed extends Message | Offering | Balance>(
  schema: v.GenericSchema,
  raw: unknown,
  { resolver, signers, guard }: Verifier,
): Promise<Signed> {
  validate(schema, raw, 'Its form');
  const { metadata, data, signature } = raw as Signed;
  if (!signers.includes(metadata.from)) throw refusal('It comes from someone else.');
  const jws = decodeJws(signature, await digest({ metadata, data }));
  const { kid } = jws.header;
  if (typeof kid !== 'string' || !kid.startsWith(`${metadata.from}#`)) {
    throw refusal('It is signed by someone else.');
  }
  await verifyDidSignature(jws, resolver, { purpose: 'assertionMethod', guard });
  return raw as Signed;
}

async function verifyPrivateData({ data, privateData }: Rfq): Promise<void> {
  if (!privateData) return;
  const { salt, payin, payout, claims } = privateData;
  const pairs = [
    [payin?.paymentDetails, data.payin.paymentDetailsHash],
    [payout?.paymentDetails, data.payout.paymentDetailsHash],
    [claims?.length ? claims : undefined, data.claimsHash],
  ] as const;
  for (const [value, hash] of pairs) {
    if (value !== undefined && hash !== (await saltedHash(salt, value))) {
      throw refusal('Its private data is not what was signed.');
    }
  }
}

export const verifyOffering = (raw: unknown, verifier: Verifier): Promise<Offering> =>
  verifySigned(OfferingSchema, raw, verifier);

export const verifyBalance = (raw: unknown, verifier: Verifier): Promise<Balance> =>
  verifySigned(BalanceSchema, raw, verifier);

/** Checks one message by itself. Its place in an exchange is for `thread.ts` to judge. */
export async function verifyMessage(raw: unknown, dialect: Dialect, verifier: Verifier): Promise<Message> {
  const schemas: Record<string, v.GenericSchema> = MESSAGE_SCHEMAS[dialect];
  const kind = claimedMetadata(raw)?.kind ?? '';
  const schema = Object.hasOwn(schemas, kind) ? schemas[kind] : undefined;
  if (!schema) throw refusal('It is not a kind of message that this provider may send.');
  const message = await verifySigned<Message>(schema, raw, verifier);
  if (isKind(message, 'rfq')) await verifyPrivateData(message);
  return message;
}

/** Sorts what verifies from what does not. A signer that cannot be looked up just now proves nothing. */
export async function verifyEach<Verified>(
  items: unknown[],
  verify: (raw: unknown) => Promise<Verified>,
): Promise<{ verified: Verified[]; rejected: string[] }> {
  const verified: Verified[] = [];
  const rejected: string[] = [];
  for (const raw of items) {
    try {
      verified.push(await verify(raw));
    } catch (error) {
      if (error instanceof WalletError && error.code === 'unavailable') throw error;
      rejected.push(error instanceof WalletError ? error.message : 'It could not be read.');
    }
  }
  return { verified, rejected };
}
