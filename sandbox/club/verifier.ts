// OpenID4VP with an unsigned request. It wants the level, and would like the name.
import { randomUUID } from 'node:crypto';
import type { Hono } from 'hono';
import { MEMBERSHIP, type Membership } from './membership.ts';
import { doorPage } from './pages.ts';

const QUERY = {
  credentials: [
    {
      id: 'card',
      format: 'dc+sd-jwt',
      meta: { vct_values: [MEMBERSHIP] },
      claims: ['level', 'name'].map((id) => ({ id, path: [id] })),
      claim_sets: [['level', 'name'], ['level']],
    },
  ],
};

/** Resolves a function that makes the link of a new request. */
export function addVerifier(app: Hono, url: string, membership: Membership): () => string {
  const clientId = `redirect_uri:${url}/answer`;
  const nonces = new Map<unknown, string>();
  const seen = new Map<string, [string, unknown][]>();

  app.post('/answer', async (c) => {
    const { state, vp_token: token, error } = await c.req.parseBody();
    const nonce = nonces.get(state);
    if (!nonce)
      return c.json(
        { error: 'invalid_request', error_description: 'This request was answered already.' },
        400,
      );
    nonces.delete(state);
    if (error) return c.json({});
    const visit = randomUUID();
    seen.set(visit, await membership.verify(JSON.parse(String(token)).card[0], clientId, nonce));
    return c.json({ redirect_uri: `${url}/door/${visit}` });
  });
  app.get('/door/:visit', (c) => {
    const claims = seen.get(c.req.param('visit'));
    return claims ? c.html(doorPage(claims)) : c.notFound();
  });

  return () => {
    const [state, nonce] = [randomUUID(), randomUUID()];
    nonces.set(state, nonce);
    const request = {
      client_id: clientId,
      response_type: 'vp_token',
      response_mode: 'direct_post',
      state,
      nonce,
    };
    return `openid4vp://?${new URLSearchParams({ ...request, dcql_query: JSON.stringify(QUERY) })}`;
  };
}
