// A club that issues membership cards over OpenID4VCI, and checks them at its door over OpenID4VP.
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { messageOf } from '../../lib/base/errors.ts';
import type { SandboxContext } from '../context.ts';
import { addIssuer } from './issuer.ts';
import { openMembership } from './membership.ts';
import { homePage } from './pages.ts';
import { addVerifier } from './verifier.ts';

/** Resolves the address of its page. */
export async function startClub(context: SandboxContext): Promise<string> {
  const app = new Hono();
  const { url } = await context.listen(
    'club',
    getRequestListener(app.fetch, { overrideGlobalObjects: false }),
  );
  const membership = await openMembership(context.dataDir, url);
  const newOffer = addIssuer(app, url, membership);
  const newRequest = addVerifier(app, url, membership);
  app.get('/', (c) => c.html(homePage(newOffer(), newRequest()), 200, { 'cache-control': 'no-store' }));
  app.onError((error, c) => c.json({ error: 'invalid_request', error_description: messageOf(error) }, 400));
  return url;
}
