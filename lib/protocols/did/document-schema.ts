import * as v from 'valibot';
import { fullCoordinate } from '../../base/crypto/keys.ts';
import { refusalIn } from '../../base/errors.ts';
import { validate } from '../../base/validate.ts';
import { DidError } from './resolution.ts';
import type { DidDocument } from './types.ts';

const MAX_ENTRIES = 200;

const text = v.optional(v.string());
const texts = v.union([v.string(), v.array(v.string())]);
const listOf = <Item extends v.GenericSchema>(item: Item) =>
  v.optional(v.pipe(v.array(item), v.maxLength(MAX_ENTRIES)));

const coordinate = v.optional(v.pipe(v.string(), v.transform(fullCoordinate)));

const method = v.looseObject({
  id: v.string(),
  type: v.string(),
  controller: text,
  publicKeyJwk: v.optional(v.looseObject({ kty: v.string(), crv: text, x: coordinate, y: coordinate })),
  publicKeyMultibase: text,
  publicKeyBase58: text,
});
const relationship = listOf(v.union([v.string(), method]));

/** The shape that code may rely on. What else DID Core asks is a check, which the user can relax. */
const documentSchema = v.looseObject({
  id: v.string(),
  controller: v.optional(texts),
  alsoKnownAs: listOf(v.string()),
  verificationMethod: listOf(method),
  authentication: relationship,
  assertionMethod: relationship,
  keyAgreement: relationship,
  capabilityInvocation: relationship,
  capabilityDelegation: relationship,
  service: listOf(v.looseObject({ id: v.string(), type: texts })),
});

/** Someone else's JSON as the document of `did`. Null members count as absent: Go and Rust write them. */
export function parseDocument(json: unknown, did: string): DidDocument {
  let document: DidDocument;
  try {
    const present = JSON.parse(JSON.stringify(json ?? 0), (_name, value) => value ?? undefined);
    document = validate(documentSchema, present, 'The DID document') as DidDocument;
  } catch (cause) {
    throw new DidError(
      'invalidDidDocument',
      refusalIn(cause)?.message ?? 'The DID document is nested too deeply.',
    );
  }
  if (document.id !== did) throw new DidError('invalidDidDocument', 'The document is that of another DID.');
  return document;
}
