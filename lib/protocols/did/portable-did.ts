import * as v from 'valibot';
import { PRIVATE_MEMBERS, type PrivateJwk } from '../../base/crypto/jwk.ts';
import { fullCoordinate, rebuildPrivateKey } from '../../base/crypto/keys.ts';
import { WalletError } from '../../base/errors.ts';
import { parseSavedJson } from '../../base/text-file.ts';
import { validate } from '../../base/validate.ts';
import type { PortableDid } from './bearer-did.ts';
import { verificationMethods } from './document.ts';
import { parseDocument } from './document-schema.ts';
import { isSameKey } from './public-keys.ts';
import { parseDid } from './syntax.ts';
import type { DidDocument } from './types.ts';

const MAX_PORTABLE_DID_LENGTH = 200_000;
const MAX_PRIVATE_KEYS = 50;

const invalid = (message: string): WalletError => new WalletError('invalidRequest', message);

const keySchema = v.object({ crv: v.string(), d: v.string(), x: v.nullish(v.string()) });
const portableDidSchema = v.object({
  uri: v.string(),
  document: v.looseObject({}),
  metadata: v.record(v.string(), v.unknown()),
  privateKeys: v.pipe(v.array(keySchema), v.maxLength(MAX_PRIVATE_KEYS)),
});

const anyObject = v.looseObject({});
const portableIdentitySchema = v.object({
  portableDid: anyObject,
  metadata: v.fallback(v.object({ name: v.optional(v.string()) }), {}),
});

export function listsKey(document: DidDocument, key: PrivateJwk): boolean {
  return verificationMethods(document).some(({ publicKeyJwk }) => isSameKey(publicKeyJwk, key));
}

function readKey(
  given: v.InferOutput<typeof keySchema>,
  position: number,
  document: DidDocument,
): PrivateJwk {
  const name = `Private key ${position + 1} of the file`;
  const key = rebuildPrivateKey(given);
  if (!key) throw invalid(`${name} is not a whole Ed25519, secp256k1, P-256 or X25519 key.`);
  if (given.x && fullCoordinate(given.x) !== key.x) throw invalid(`${name} does not match its public part.`);
  if (!listsKey(document, key)) throw invalid(`${name} matches no key in the DID document.`);
  return key;
}

/** The document is stored in clear and may be published, so a private key left in it must go. */
function withoutPrivateParts(document: DidDocument): DidDocument {
  const publicOnly = (key: object): object =>
    Object.fromEntries(Object.entries(key).filter(([member]) => !PRIVATE_MEMBERS.includes(member)));
  return JSON.parse(JSON.stringify(document), (name, value) => {
    if (name.startsWith('privateKey')) return undefined;
    return name === 'publicKeyJwk' && value ? publicOnly(value) : value;
  });
}

/** A PortableDid as the Web5 specification has it, with every private key checked against the document. */
export function parsePortableDid(json: unknown): PortableDid {
  const { uri, metadata, ...given } = validate(portableDidSchema, json, 'The identity file');
  if (!parseDid(uri)) throw invalid('The identity file is not valid: uri is not a DID.');
  const document = withoutPrivateParts(parseDocument(given.document, uri));
  if (given.privateKeys.length === 0) throw invalid('The identity file holds no private key.');
  const privateKeys = given.privateKeys.map((key, position) => readKey(key, position, document));
  return { uri, document, metadata, privateKeys };
}

/** A saved PortableDid of the JavaScript, Go or Rust SDK, bare or inside a PortableIdentity. */
export function readIdentityFile(text: string): PortableDid & { name?: string } {
  if (text.length > MAX_PORTABLE_DID_LENGTH) {
    throw new WalletError('tooLarge', 'This is too large for an identity file: the limit is 200 kB.');
  }
  if (!text.trim()) throw invalid('This file is empty.');
  const json = parseSavedJson(text);
  const wrapper = v.safeParse(portableIdentitySchema, json);
  const inner = wrapper.success ? wrapper.output.portableDid : json;
  if (!v.is(anyObject, inner) || !('uri' in inner || 'privateKeys' in inner)) {
    const isDocument = v.is(v.object({ id: v.pipe(v.string(), v.startsWith('did:')) }), inner);
    throw invalid(
      isDocument
        ? 'This is a public DID document, with no private keys. Export the identity with its keys.'
        : 'This is not an identity file: it has no uri, document and privateKeys.',
    );
  }
  // Rust writes no metadata, and Go writes null.
  const portable = parsePortableDid({ ...inner, metadata: inner.metadata ?? {} });
  const { name = portable.metadata.name } = wrapper.success ? wrapper.output.metadata : {};
  return { ...portable, name: typeof name === 'string' ? name : undefined };
}
