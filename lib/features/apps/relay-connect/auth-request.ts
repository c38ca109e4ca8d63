import type { ProtocolDefinition } from '@tbd54566975/dwn-sdk-js';
import * as v from 'valibot';
import type { AddressGuard } from '../../../base/addresses.ts';
import { utf8Text } from '../../../base/bytes.ts';
import type { PublicJwk } from '../../../base/crypto/jwk.ts';
import { decodeJwt, isSignedBy } from '../../../base/crypto/jws.ts';
import { WalletError } from '../../../base/errors.ts';
import { readBytes, request } from '../../../base/http.ts';
import { validate } from '../../../base/validate.ts';
import { didJwkDocument } from '../../../protocols/did/methods/jwk.ts';
import { displayNameSchema, MOST_REQUESTS, readRequests } from '../permissions/connect-request.ts';
import { checkDefinition } from '../permissions/protocols.ts';
import { openRequest } from './envelope.ts';
import type { ConnectLink } from './link.ts';
import type { Scope } from './scopes.ts';

/** An app's request, checked. */
export interface AuthRequest {
  displayName: string;
  appDid: string;
  appKey: PublicJwk;
  callback: string;
  state: string;
  nonce: string;
  definitions: ProtocolDefinition[];
  scopes: Scope[];
}

const REQUEST_LIMIT = 1_000_000;
const text = v.pipe(v.string(), v.maxLength(2000));

const scopeSchema = v.variant('interface', [
  v.object({ interface: v.literal('Protocols'), method: v.picklist(['Query', 'Configure']), protocol: text }),
  v.object({
    interface: v.literal('Messages'),
    method: v.picklist(['Query', 'Read', 'Subscribe']),
    protocol: text,
  }),
  v.object({
    interface: v.literal('Records'),
    method: v.picklist(['Read', 'Write', 'Delete', 'Query', 'Subscribe']),
    protocol: text,
    protocolPath: v.optional(text),
    contextId: v.optional(text),
  }),
]);

const claimsSchema = v.object({
  displayName: displayNameSchema,
  client_id: v.pipe(text, v.startsWith('did:jwk:')),
  redirect_uri: v.pipe(text, v.url()),
  state: text,
  nonce: text,
  permissionRequests: v.pipe(
    v.array(
      v.object({
        protocolDefinition: v.looseObject({ protocol: v.string() }),
        permissionScopes: v.pipe(v.array(scopeSchema), v.maxLength(MOST_REQUESTS)),
      }),
    ),
    v.minLength(1),
    v.maxLength(MOST_REQUESTS),
  ),
});

async function download({ requestUri, key }: ConnectLink, guard: AddressGuard): Promise<string> {
  const response = await request(requestUri, { guard });
  if (response.status === 404) {
    throw new WalletError(
      'invalidRequest',
      'This link has been used or has expired. Get a new one from the app.',
    );
  }
  if (!response.ok) throw new WalletError('unavailable', `${requestUri.host} answered ${response.status}.`);
  return openRequest(utf8Text(await readBytes(response, REQUEST_LIMIT)), key);
}

export async function fetchAuthRequest(link: ConnectLink, guard: AddressGuard): Promise<AuthRequest> {
  const jwt = decodeJwt(await download(link, guard));
  const claims = validate(claimsSchema, jwt.claims, 'The app’s request');
  const appKey = didJwkDocument(claims.client_id).verificationMethod?.[0]?.publicKeyJwk;
  if (appKey?.crv !== 'Ed25519' || !(await isSignedBy(jwt, appKey))) {
    throw new WalletError(
      'invalidRequest',
      'The app’s request is not signed with the Ed25519 key that it names.',
    );
  }
  guard(new URL(claims.redirect_uri));

  const scopes: Scope[] = [];
  for (const { protocolDefinition, permissionScopes } of claims.permissionRequests) {
    if (permissionScopes.some((scope) => scope.protocol !== protocolDefinition.protocol)) {
      throw new WalletError('invalidRequest', 'The app asks for access outside the protocols that it names.');
    }
    const { protocol } = await checkDefinition(protocolDefinition);
    scopes.push(...permissionScopes.map((scope) => ({ ...scope, protocol }) as Scope));
  }
  const { definitions } = await readRequests(
    claims.permissionRequests.map((each) => ({ ...each, permissions: [] })),
  );
  const { displayName, client_id: appDid, redirect_uri: callback, state, nonce } = claims;
  return { displayName, appDid, appKey, callback, state, nonce, definitions, scopes };
}
