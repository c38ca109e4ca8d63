// An issuer of Known Customer Credentials, which believes whatever its form is told.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf } from '../../lib/base/errors.ts';
import type { SandboxContext } from '../context.ts';
import { readBody } from '../http.ts';
import { createPeerResolver } from '../peer-resolver.ts';
import { type Authority, openAuthority } from './authority.ts';
import { type Conduct, issuanceRoutes, type Routes } from './flow.ts';
import { Refusal } from './proofs.ts';

const LARGEST_BODY = 1_000_000;

export interface Issuer extends Pick<Authority, 'did' | 'issue' | 'revoke'> {
  /** What a PFI lists as its `IDV` service. */
  idvUrl: string;
  conduct: Conduct;
}

async function answer(routes: Routes, request: IncomingMessage): Promise<string | object> {
  const { pathname, searchParams } = new URL(request.url ?? '', 'http://localhost');
  const route = routes[`${request.method} ${pathname}`];
  if (!route) throw new Refusal('not_found', 'There is no such page.', 404);
  const text = (await readBody(request, LARGEST_BODY))?.toString() ?? '';
  const isJson = request.headers['content-type']?.includes('json');
  const body = isJson ? JSON.parse(text) : Object.fromEntries(new URLSearchParams(text));
  const token = /^Bearer (.+)$/i.exec(request.headers.authorization ?? '')?.[1];
  return route({ fields: { ...Object.fromEntries(searchParams), ...body }, token });
}

function write(response: ServerResponse, status: number, body: string | object): void {
  const textType = String(body).startsWith('<!doctype') ? 'text/html; charset=utf-8' : 'text/plain';
  const type = typeof body === 'string' ? textType : 'application/json';
  response.writeHead(status, { 'content-type': type, 'cache-control': 'no-store' });
  response.end(typeof body === 'string' ? body : JSON.stringify(body));
}

export async function startIssuer(context: SandboxContext): Promise<Issuer> {
  const routes: Routes = {};
  const { url } = await context.listen('issuer', (request, response) =>
    answer(routes, request).then(
      (body) => write(response, typeof body === 'object' && 'transaction_id' in body ? 202 : 200, body),
      (cause) => {
        const { status, error, message } =
          cause instanceof Refusal ? cause : new Refusal('invalid_request', messageOf(cause));
        write(response, status, { error, error_description: message });
      },
    ),
  );
  const authority = await openAuthority(context.dataDir, url);
  const conduct: Conduct = { reviewing: false };
  Object.assign(routes, issuanceRoutes(url, authority, createPeerResolver(context.didRelayUrl), conduct), {
    'GET /status': authority.statusList,
  });
  return {
    did: authority.did,
    idvUrl: `${url}/idv`,
    issue: authority.issue,
    revoke: authority.revoke,
    conduct,
  };
}
