// The ways to an access token: a pre-authorized code, a sign-in with PKCE and PAR, and a refresh token.
import * as v from 'valibot';
import { randomBytes, sha256, toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { WalletError } from '../../../base/errors.ts';
import { abbreviate } from '../../../base/text.ts';
import { readReply } from '../issuance/oauth.ts';
import type { IssuerClient } from './client.ts';
import { isSameIssuer, type Metadata } from './metadata.ts';
import { type Offer, PRE_AUTHORIZED } from './offer.ts';

/** The wallet is a public client, and registers nowhere. */
export const CLIENT_ID = 'bearer-wallet';

const headerText = v.pipe(v.string(), v.regex(/^[!-~]+$/, 'has characters that no token has'));
const TOKEN = v.object({
  access_token: headerText,
  token_type: v.optional(v.string(), 'Bearer'),
  refresh_token: v.optional(v.string()),
  /** The drafts had no nonce endpoint. */
  c_nonce: v.optional(v.string()),
  authorization_details: v.optional(
    v.array(
      v.object({
        credential_configuration_id: v.optional(v.string()),
        credential_identifiers: v.optional(v.array(v.string())),
      }),
    ),
  ),
});
export type Token = v.InferOutput<typeof TOKEN>;

/** What the wallet must remember while the user signs in. */
export interface SignIn {
  state: string;
  verifier: string;
  redirectUri: string;
}

export async function redeemOffer(
  client: IssuerClient,
  { server }: Metadata,
  code: string,
  transactionCode?: string,
): Promise<Token> {
  const fields = { grant_type: PRE_AUTHORIZED, 'pre-authorized_code': code, tx_code: transactionCode };
  const reply = await client.postForm(server.token_endpoint, fields);
  if (reply.body.error === 'invalid_grant') {
    const cause = transactionCode ? 'The code is wrong, or the offer' : 'The offer';
    throw new WalletError('rejected', `${cause} has expired or was used.`);
  }
  return readReply(TOKEN, reply);
}

/** Resolves the address at which the user signs in. */
export async function startSignIn(
  client: IssuerClient,
  offer: Offer,
  { issuer, server, configurations }: Metadata,
  redirectUri: string,
): Promise<{ url: URL; signIn: SignIn }> {
  if (!server.authorization_endpoint) {
    throw new WalletError('invalidRequest', 'The offer has no code, and its issuer no page to sign in at.');
  }
  const signIn = { state: toBase64Url(randomBytes(16)), verifier: toBase64Url(randomBytes(32)), redirectUri };
  const scopes = configurations.map(([, { scope }]) => scope);
  const details = configurations.map(([id]) => ({
    type: 'openid_credential',
    credential_configuration_id: id,
    locations: issuer.authorization_servers && [issuer.credential_issuer],
  }));
  let fields: Record<string, string | undefined> = {
    response_type: 'code',
    client_id: CLIENT_ID,
    redirect_uri: redirectUri,
    state: signIn.state,
    code_challenge: toBase64Url(await sha256(utf8Bytes(signIn.verifier))),
    code_challenge_method: 'S256',
    issuer_state: offer.grants.authorization_code?.issuer_state,
    resource: issuer.credential_issuer,
    ...(scopes.every(Boolean)
      ? { scope: [...new Set(scopes)].join(' ') }
      : { authorization_details: JSON.stringify(details) }),
  };
  if (server.pushed_authorization_request_endpoint) {
    const reply = await client.postForm(server.pushed_authorization_request_endpoint, fields);
    fields = { client_id: CLIENT_ID, ...readReply(v.object({ request_uri: v.string() }), reply) };
  }
  const url = new URL(server.authorization_endpoint);
  for (const [name, value] of Object.entries(fields)) if (value) url.searchParams.set(name, value);
  return { url, signIn };
}

/** `redirect` is the address at which the sign-in ended. */
export async function finishSignIn(
  client: IssuerClient,
  { issuer, server }: Metadata,
  { state, verifier, redirectUri }: SignIn,
  redirect: string,
): Promise<Token> {
  const answer = Object.fromEntries(URL.parse(redirect)?.searchParams ?? []);
  if (answer.error) {
    throw new WalletError(
      'rejected',
      `The sign-in failed: ${abbreviate(answer.error_description ?? answer.error, 300)}`,
    );
  }
  if (answer.state !== state || !answer.code || !isSameIssuer(answer.iss ?? server.issuer, server.issuer)) {
    throw new WalletError('invalidRequest', 'The answer belongs to another sign-in. Try again.');
  }
  const reply = await client.postForm(server.token_endpoint, {
    grant_type: 'authorization_code',
    code: answer.code,
    code_verifier: verifier,
    redirect_uri: redirectUri,
    client_id: CLIENT_ID,
    resource: issuer.credential_issuer,
  });
  return readReply(TOKEN, reply);
}

export async function refresh(
  client: IssuerClient,
  { server }: Metadata,
  token: Token,
  clientId?: string,
): Promise<Token> {
  const fields = { grant_type: 'refresh_token', refresh_token: token.refresh_token, client_id: clientId };
  return { ...token, ...readReply(TOKEN, await client.postForm(server.token_endpoint, fields)) };
}
