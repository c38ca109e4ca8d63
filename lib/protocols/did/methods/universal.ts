import * as v from 'valibot';
import { readJson, request } from '../../../base/http.ts';
import { parseDocument } from '../document-schema.ts';
import { DidError, resolved } from '../resolution.ts';
import type { ResolutionResult } from '../types.ts';

const RESULT_TYPES = 'application/ld+json;profile="https://w3id.org/did-resolution", application/json;q=0.9';
const MAX_REPLY_BYTES = 500_000;
const ERROR_OF_STATUS: Record<number, string> = {
  400: 'invalidDid',
  404: 'notFound',
  501: 'methodNotSupported',
};

const replySchema = v.looseObject({
  didDocument: v.optional(v.unknown()),
  didDocumentMetadata: v.fallback(v.looseObject({ deactivated: v.optional(v.boolean()) }), {}),
  didResolutionMetadata: v.fallback(v.object({ error: v.optional(v.string()) }), {}),
});

/** DID Resolution's HTTP binding. `address` is the resolver's root, or its /1.0/identifiers. */
export async function askUniversalResolver(address: string, did: string): Promise<ResolutionResult> {
  const root = address.replace(/\/1\.0(\/identifiers)?$/, '');
  const response = await request(`${root}/1.0/identifiers/${did}`, { headers: { accept: RESULT_TYPES } });
  const json = await readJson(response, MAX_REPLY_BYTES).catch((cause) => {
    if (response.ok) throw cause;
  });
  const reply = v.parse(replySchema, v.is(v.looseObject({}), json) ? json : {});
  if (response.status === 410 || reply.didDocumentMetadata.deactivated) {
    return resolved({ id: did }, { ...reply.didDocumentMetadata, deactivated: true });
  }
  const statusError = response.ok ? undefined : (ERROR_OF_STATUS[response.status] ?? 'internalError');
  const error = reply.didResolutionMetadata.error?.slice(0, 100) ?? statusError;
  if (error) throw new DidError(error, `The Universal Resolver answered ${error}.`);
  // Some resolvers send the bare document, whatever was asked.
  return resolved(parseDocument(reply.didDocument ?? json, did), reply.didDocumentMetadata);
}
