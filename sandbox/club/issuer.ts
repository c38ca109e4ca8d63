// OpenID4VCI with a pre-authorized code. Every visitor is a member.
import { randomUUID } from 'node:crypto';
import type { Hono } from 'hono';
import { EmbeddedJWK, type JWK, jwtVerify } from 'jose';
import { MEMBERSHIP, type Membership } from './membership.ts';

const GRANT = 'urn:ietf:params:oauth:grant-type:pre-authorized_code';
const BATCH_SIZE = 3;

function oneTimeValues() {
  const open = new Set<unknown>();
  return {
    make(): string {
      const value = randomUUID();
      open.add(value);
      return value;
    },
    use: (value: unknown): boolean => open.delete(value),
  };
}

/** Resolves a function that makes the link of a new offer. */
export function addIssuer(app: Hono, url: string, membership: Membership): () => string {
  const [codes, tokens, nonces] = [oneTimeValues(), oneTimeValues(), oneTimeValues()];

  app.get('/.well-known/jwt-vc-issuer', (c) =>
    c.json({ issuer: url, jwks: { keys: [membership.publicKey] } }),
  );
  app.get('/.well-known/oauth-authorization-server', (c) =>
    c.json({ issuer: url, token_endpoint: `${url}/token` }),
  );
  app.get('/.well-known/openid-credential-issuer', (c) =>
    c.json({
      credential_issuer: url,
      credential_endpoint: `${url}/credential`,
      nonce_endpoint: `${url}/nonce`,
      batch_credential_issuance: { batch_size: BATCH_SIZE },
      display: [{ name: 'Sandbox Club' }],
      credential_configurations_supported: {
        membership: {
          format: 'dc+sd-jwt',
          vct: MEMBERSHIP,
          cryptographic_binding_methods_supported: ['jwk'],
          proof_types_supported: { jwt: { proof_signing_alg_values_supported: ['ES256'] } },
          credential_metadata: {
            display: [{ name: 'Membership card', background_color: '#14532d', text_color: '#ffffff' }],
          },
        },
      },
    }),
  );

  app.post('/nonce', (c) => c.json({ c_nonce: nonces.make() }));
  app.post('/token', async (c) =>
    codes.use((await c.req.parseBody())['pre-authorized_code'])
      ? c.json({ access_token: tokens.make(), token_type: 'Bearer' })
      : c.json({ error: 'invalid_grant' }, 400),
  );
  app.post('/credential', async (c) => {
    if (!tokens.use(c.req.header('authorization')?.replace('Bearer ', '')))
      return c.json({ error: 'invalid_token' }, 401);
    const { proofs } = await c.req.json<{ proofs: { jwt: string[] } }>();
    const checked = await Promise.all(
      proofs.jwt
        .slice(0, BATCH_SIZE)
        .map((jwt) => jwtVerify(jwt, EmbeddedJWK, { audience: url, typ: 'openid4vci-proof+jwt' })),
    );
    if (![...new Set(checked.map(({ payload }) => payload.nonce))].every(nonces.use))
      return c.json({ error: 'invalid_nonce' }, 400);
    const issued = await Promise.all(
      checked.map(({ protectedHeader }) => membership.issue(protectedHeader.jwk as JWK)),
    );
    return c.json({ credentials: issued.map((credential) => ({ credential })) });
  });

  return () => {
    const offer = {
      credential_issuer: url,
      credential_configuration_ids: ['membership'],
      grants: { [GRANT]: { 'pre-authorized_code': codes.make() } },
    };
    return `openid-credential-offer://?${new URLSearchParams({ credential_offer: JSON.stringify(offer) })}`;
  };
}
