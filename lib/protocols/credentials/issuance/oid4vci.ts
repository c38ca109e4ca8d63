// The second half: OpenID for Verifiable Credential Issuance, with a pre-authorized code.
import * as v from 'valibot';
import type { AddressGuard } from '../../../base/addresses.ts';
import { signJwt } from '../../../base/crypto/jws.ts';
import { WalletError } from '../../../base/errors.ts';
import { type Prover, proofClaims } from '../exchange/presentation.ts';
import { postFields, postJson, type Reply, readReply, send, webAddress } from './oauth.ts';

const GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';
const USUAL_INTERVAL = 5;

export const OFFER = v.object({
  credential_issuer: webAddress,
  grants: v.object({
    [GRANT]: v.object({ 'pre-authorized_code': v.string(), interval: v.optional(v.number()) }),
  }),
});

const TOKEN = v.object({ access_token: v.string(), c_nonce: v.optional(v.string()) });
const TOKEN_SERVER = v.object({ token_endpoint: webAddress });
const ISSUER = v.object({
  credential_endpoint: webAddress,
  deferred_credential_endpoint: v.optional(webAddress),
});
const ISSUED = v.object({ credential: v.nullish(v.string()), transaction_id: v.nullish(v.string()) });

/** How far an issuance has come. It is JSON, so that it can be stored after each step. */
export interface Issuance {
  issuerUrl: string;
  issuerDid: string;
  code: string;
  /** The seconds that the issuer wants between requests. */
  interval: number;
  accessToken?: string;
  nonce?: string;
  transactionId?: string;
  credential?: string;
}

export function startIssuance(offer: v.InferOutput<typeof OFFER>, issuerDid: string): Issuance {
  const { 'pre-authorized_code': code, interval = USUAL_INTERVAL } = offer.grants[GRANT];
  return { issuerUrl: offer.credential_issuer.replace(/\/$/, ''), issuerDid, code, interval };
}

const wellKnown = ({ issuerUrl }: Issuance, name: string, guard: AddressGuard): Promise<Reply> =>
  send(`${issuerUrl}/.well-known/${name}`, { guard });

async function requestToken(issuance: Issuance, { did }: Prover, guard: AddressGuard): Promise<Reply> {
  const server = readReply(TOKEN_SERVER, await wellKnown(issuance, 'oauth-authorization-server', guard));
  const fields = { grant_type: GRANT, 'pre-authorized_code': issuance.code, client_id: did };
  return postFields(server.token_endpoint, fields, guard);
}

async function requestCredential(
  issuance: Issuance,
  { did, signer }: Prover,
  guard: AddressGuard,
): Promise<Reply> {
  const { accessToken, transactionId, issuerDid } = issuance;
  const issuer = readReply(ISSUER, await wellKnown(issuance, 'openid-credential-issuer', guard));
  if (transactionId) {
    const address = issuer.deferred_credential_endpoint;
    if (!address)
      throw new WalletError('invalidRequest', 'The issuer does not say where to fetch the credential.');
    return postJson(address, { transaction_id: transactionId }, guard, accessToken);
  }
  const withNonce = async (nonce: string | undefined): Promise<Reply> => {
    const jwt = await signJwt(signer, proofClaims(did, issuerDid, nonce), { typ: 'openid4vci-proof+jwt' });
    const fields = { format: 'jwt_vc_json', proof: { proof_type: 'jwt', jwt } };
    return postJson(issuer.credential_endpoint, fields, guard, accessToken);
  };
  const reply = await withNonce(issuance.nonce);
  // A nonce that has lapsed, as after a long stop, is answered with a new one.
  const { error, c_nonce: fresh } = reply.body;
  return error === 'invalid_proof' && typeof fresh === 'string' ? withNonce(fresh) : reply;
}

/** Takes the next step. `waiting` says that the issuer is not ready, and wants a pause before the next. */
export async function advanceIssuance(
  issuance: Issuance,
  prover: Prover,
  guard: AddressGuard,
): Promise<{ issuance: Issuance; waiting: boolean }> {
  const reply = await (issuance.accessToken ? requestCredential : requestToken)(issuance, prover, guard);
  const { error, interval: asked } = reply.body;
  const slower = error === 'slow_down' ? USUAL_INTERVAL : 0;
  const interval = typeof asked === 'number' ? asked : issuance.interval + slower;
  if (slower || error === 'authorization_pending' || error === 'issuance_pending') {
    return { issuance: { ...issuance, interval }, waiting: true };
  }
  if (!issuance.accessToken) {
    const { access_token: accessToken, c_nonce: nonce } = readReply(TOKEN, reply);
    return { issuance: { ...issuance, accessToken, nonce }, waiting: false };
  }
  const { credential, transaction_id: transactionId } = readReply(ISSUED, reply);
  if (credential) return { issuance: { ...issuance, credential }, waiting: false };
  if (!transactionId) throw new WalletError('invalidRequest', "The issuer's reply holds no credential.");
  return { issuance: { ...issuance, transactionId, interval }, waiting: true };
}
