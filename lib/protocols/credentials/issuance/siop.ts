// The first half of the Known Customer Credential flow: Self-Issued OpenID Provider v2.
import * as v from 'valibot';
import type { AddressGuard } from '../../../base/addresses.ts';
import { decodeJwt, signJwt } from '../../../base/crypto/jws.ts';
import { WalletError } from '../../../base/errors.ts';
import { SECOND } from '../../../base/time.ts';
import { validate } from '../../../base/validate.ts';
import { verifyDidSignature } from '../../did/verify.ts';
import { isMap, type JsonMap, mapValues } from '../../forms/schema.ts';
import type { Credential } from '../credential.ts';
import { readDefinition } from '../exchange/definition.ts';
import { createPresentation, type Prover, proofClaims } from '../exchange/presentation.ts';
import type { Lookups } from '../verify.ts';
import { jsonOrText, postFields, readReply, requireSuccess, send, webAddress } from './oauth.ts';
import { type Issuance, OFFER, startIssuance } from './oid4vci.ts';

const REQUEST = v.object({
  client_id: v.string(),
  nonce: v.string(),
  response_uri: webAddress,
  response_type: v.optional(v.pipe(v.string(), v.includes('id_token'))),
  state: v.optional(v.string()),
  exp: v.optional(v.number()),
  presentation_definition: v.optional(v.unknown()),
  client_metadata: v.optional(
    v.object({
      client_name: v.optional(v.string()),
      subject_syntax_types_supported: v.optional(
        v.union([
          v.array(v.string()),
          v.pipe(
            v.string(),
            v.transform((text) => text.trim().split(/\s+/)),
          ),
        ]),
      ),
    }),
  ),
});

export type SignInRequest = v.InferOutput<typeof REQUEST>;

async function readParameters(text: string, lookups: Lookups): Promise<{ fields: JsonMap; signer?: string }> {
  // TBD's prototype issuer answers with JSON in place of a query string.
  const json = jsonOrText(text);
  const query: JsonMap = isMap(json)
    ? json
    : Object.fromEntries(new URLSearchParams(text.trim().replace(/^[^=]*\?/, '')));
  if (typeof query.request !== 'string') {
    const isJson = (name: string): boolean =>
      name === 'client_metadata' || name === 'presentation_definition';
    return {
      fields: mapValues(query, (value, name) =>
        isJson(name) && typeof value === 'string' ? jsonOrText(value) : value,
      ),
    };
  }
  const jwt = decodeJwt(query.request);
  return {
    fields: jwt.claims,
    signer: await verifyDidSignature(jwt, lookups.resolver, { guard: lookups.guard }),
  };
}

/** Asks a provider's `IDV` service how to apply. This tells it nothing about the user. */
export async function fetchSignInRequest(
  { idvUrl, pfiDid, definitionId }: { idvUrl: string; pfiDid: string; definitionId: string },
  lookups: Lookups,
): Promise<SignInRequest> {
  const address = new URL(idvUrl);
  address.searchParams.set('presentation_definition_id', definitionId);
  const reply = await send(address, { guard: lookups.guard });
  requireSuccess(reply);
  const { fields, signer } = await readParameters(reply.text, lookups);
  const request = validate(REQUEST, fields, "The issuer's sign-in request");
  // Otherwise a provider could have the user sign in to someone else, and catch the token.
  if (request.client_id !== (signer ?? pfiDid)) {
    throw new WalletError('forbidden', 'The sign-in request is in the name of someone who did not sign it.');
  }
  // Nor may it pass on a request that another service signed for a session of the provider's own there.
  if (request.client_id !== pfiDid && new URL(request.response_uri).origin !== address.origin) {
    throw new WalletError(
      'forbidden',
      'The sign-in request is for another service than the one that sent it.',
    );
  }
  if (request.exp !== undefined && request.exp * SECOND < Date.now()) {
    throw new WalletError('invalidRequest', "The sign-in request has expired. Check this device's clock.");
  }
  return request;
}

/** Proves the DID, with `credentials` where the request asks for some. Resolves the form and the offer. */
export async function signIn(
  request: SignInRequest,
  prover: Prover,
  credentials: Credential[],
  guard: AddressGuard,
): Promise<{ formUrl: string; issuance: Issuance }> {
  const { client_id: audience, nonce, state, presentation_definition: asked } = request;
  const methods = request.client_metadata?.subject_syntax_types_supported ?? ['did'];
  if (!methods.some((method) => prover.did.startsWith(`${method.replace(/:$/, '')}:`))) {
    throw new WalletError(
      'invalidRequest',
      `The issuer takes only these kinds of identity: ${methods.join(', ')}.`,
    );
  }
  const definition = asked ? readDefinition(asked) : undefined;
  const presented =
    definition && (await createPresentation(prover, { definition, audience, nonce }, credentials));
  const fields = {
    id_token: await signJwt(prover.signer, proofClaims(prover.did, audience, nonce)),
    ...(state !== undefined && { state }),
    ...(presented && { vp_token: presented.jwt, presentation_submission: presented.submission }),
  };
  const reply = await postFields(request.response_uri, fields, guard);
  const { url, credential_offer } = readReply(v.object({ url: webAddress, credential_offer: OFFER }), reply);
  guard(new URL(url));
  return { formUrl: url, issuance: startIssuance(credential_offer, audience) };
}
