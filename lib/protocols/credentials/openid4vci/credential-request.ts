import * as v from 'valibot';
import { type PublicJwk, publicPart } from '../../../base/crypto/jwk.ts';
import { signJwt } from '../../../base/crypto/jws.ts';
import type { Signer } from '../../../base/crypto/signatures.ts';
import { WalletError } from '../../../base/errors.ts';
import { SECOND } from '../../../base/time.ts';
import { type Reply, readReply } from '../issuance/oauth.ts';
import type { IssuerClient } from './client.ts';
import type { IssuerMetadata } from './metadata.ts';
import type { Token } from './tokens.ts';

const USUAL_INTERVAL = 5;

const ISSUED = v.object({
  credentials: v.optional(v.array(v.union([v.string(), v.object({ credential: v.string() })]))),
  /** As the drafts had it. */
  credential: v.optional(v.string()),
  transaction_id: v.optional(v.string()),
  interval: v.optional(v.number()),
});

/** One key that a copy of the credential is to be bound to. Without `jwk`, the signer's DID URL names it. */
export interface HolderKey {
  signer: Signer;
  jwk?: PublicJwk;
}

export interface Session {
  client: IssuerClient;
  issuer: IssuerMetadata;
  token: Token;
  /** Only after a sign-in: a pre-authorized code is used anonymously. */
  clientId?: string;
}

/** The copies, or what to ask for again after so many seconds. */
export type Outcome = { copies: string[] } | { transactionId: string; interval: number };

export class TokenExpired extends WalletError {
  constructor() {
    super('rejected', 'The issuer no longer takes this request. Get a new offer from it.');
  }
}

function outcomeOf(reply: Reply, asked?: string): Outcome {
  // Credo answers a bad token with 403.
  if (reply.status === 401 || (reply.status === 403 && reply.headers.has('www-authenticate')))
    throw new TokenExpired();
  const { error, interval: pause } = reply.body;
  if (asked && error === 'issuance_pending') {
    return { transactionId: asked, interval: typeof pause === 'number' ? pause : USUAL_INTERVAL };
  }
  const {
    credentials,
    credential,
    transaction_id: transactionId = asked,
    interval,
  } = readReply(ISSUED, reply);
  const copies = (credentials ?? [credential ?? []].flat()).map((it) =>
    typeof it === 'string' ? it : it.credential,
  );
  if (copies.length > 0) return { copies };
  if (transactionId) return { transactionId, interval: interval ?? USUAL_INTERVAL };
  throw new WalletError('invalidRequest', "The issuer's reply holds no credential.");
}

async function freshNonce({ client, issuer, token }: Session): Promise<string | undefined> {
  if (!issuer.nonce_endpoint) return token.c_nonce;
  return readReply(v.object({ c_nonce: v.string() }), await client.postEmpty(issuer.nonce_endpoint)).c_nonce;
}

export async function requestCredential(session: Session, id: string, keys: HolderKey[]): Promise<Outcome> {
  const { client, issuer, token, clientId } = session;
  const details = token.authorization_details?.find((one) => one.credential_configuration_id === id);
  const identifier = details?.credential_identifiers?.[0];
  const wanted = identifier ? { credential_identifier: identifier } : { credential_configuration_id: id };

  async function ask(): Promise<Reply> {
    if (keys.length === 0) return client.postJson(issuer.credential_endpoint, wanted, token);
    const nonce = await freshNonce(session);
    const claims = {
      iss: clientId,
      aud: issuer.credential_issuer,
      iat: Math.floor(Date.now() / SECOND),
      nonce,
    };
    const jwts = await Promise.all(
      keys.map(({ signer, jwk }) =>
        signJwt(signer, claims, {
          typ: 'openid4vci-proof+jwt',
          ...(jwk && { kid: undefined, jwk: publicPart(jwk) }),
        }),
      ),
    );
    return client.postJson(issuer.credential_endpoint, { ...wanted, proofs: { jwt: jwts } }, token);
  }

  const reply = await ask();
  return outcomeOf(reply.body.error === 'invalid_nonce' ? await ask() : reply);
}

export async function requestDeferred(
  { client, issuer, token }: Session,
  transactionId: string,
): Promise<Outcome> {
  const address = issuer.deferred_credential_endpoint;
  if (!address)
    throw new WalletError('invalidRequest', 'The issuer does not say where to fetch the credential.');
  return outcomeOf(await client.postJson(address, { transaction_id: transactionId }, token), transactionId);
}
