// Long-form did:ion (Sidetree 1.0), which holds its own first document. Changes anchored later are not in it.
import { sha256 } from '@noble/hashes/sha2.js';
import canonicalize from 'canonicalize';
import * as v from 'valibot';
import { fromBase64Url, toBase64Url, utf8Bytes, utf8Text } from '../../../base/bytes.ts';
import { PRIVATE_MEMBERS, type PublicJwk, publicPart } from '../../../base/crypto/jwk.ts';
import { PURPOSES } from '../document.ts';
import { parseDocument } from '../document-schema.ts';
import { DidError, resolved } from '../resolution.ts';
import type { DidDocument, Purpose, ResolutionResult } from '../types.ts';

const LONG_FORM = /^(did:ion:(?:test:)?([\w-]{46})):([\w-]+)$/;
/** The multihash code and length of SHA-256. */
const SHA_256 = [0x12, 0x20];

const KEYS = v.optional(
  v.array(
    v.object({
      id: v.string(),
      type: v.string(),
      publicKeyJwk: v.looseObject({}),
      purposes: v.optional(v.array(v.string()), []),
    }),
  ),
  [],
);
const SERVICES = v.optional(v.array(v.looseObject({ id: v.string() })), []);
const CONTENT = v.object({ publicKeys: KEYS, services: SERVICES });
const PATCH = v.variant('action', [
  v.object({ action: v.literal('replace'), document: CONTENT }),
  v.object({ action: v.picklist(['add-public-keys', 'add-services']), ...CONTENT.entries }),
]);
const STATE = v.object({
  suffixData: v.looseObject({ deltaHash: v.string() }),
  delta: v.object({ patches: v.array(PATCH) }),
});

export interface IonKey {
  id: string;
  key: PublicJwk;
  purposes: readonly Purpose[];
}

const canonical = (value: unknown): Uint8Array => utf8Bytes(canonicalize(value) ?? '');
const hashOf = (bytes: Uint8Array): string => toBase64Url(Uint8Array.of(...SHA_256, ...sha256(bytes)));
const commitmentTo = (key: PublicJwk): string => hashOf(sha256(canonical(publicPart(key))));
const invalid = (cause: string): DidError => new DidError('invalidDid', `This did:ion ${cause}.`);

export const isLongFormIon = (did: string): boolean => LONG_FORM.test(did);

/** The update and recovery keys are on secp256k1. Only they could anchor a change. */
export function didIonOf(keys: IonKey[], updateKey: PublicJwk, recoveryKey: PublicJwk): string {
  const publicKeys = keys.map(({ id, key, purposes }) => ({
    id,
    purposes,
    type: 'JsonWebKey2020',
    publicKeyJwk: publicPart(key),
  }));
  const patches = [{ action: 'replace', document: { publicKeys, services: [] } }];
  const delta = { patches, updateCommitment: commitmentTo(updateKey) };
  const suffixData = { deltaHash: hashOf(canonical(delta)), recoveryCommitment: commitmentTo(recoveryKey) };
  return `did:ion:${hashOf(canonical(suffixData))}:${toBase64Url(canonical({ delta, suffixData }))}`;
}

/** Sidetree hashes canonical JSON, but some real DIDs hash it as they wrote it. That binds the document as well. */
const isHashOf = (value: unknown, hash?: string): boolean =>
  [canonical(value), utf8Bytes(JSON.stringify(value))].some((bytes) => hashOf(bytes) === hash);
function patchesOf(did: string): v.InferOutput<typeof PATCH>[] {
  const [, , suffix, encoded = ''] = LONG_FORM.exec(did) ?? [];
  let json: Record<string, unknown>;
  let state: v.InferOutput<typeof STATE>;
  try {
    json = JSON.parse(utf8Text(fromBase64Url(encoded)));
    state = v.parse(STATE, json);
  } catch {
    throw invalid('is cut short, or does not hold a document');
  }
  if (!isHashOf(json.suffixData, suffix) || !isHashOf(json.delta, state.suffixData.deltaHash))
    throw invalid('holds another document than the one that it was made for');
  return state.delta.patches;
}

export function didIonDocument(did: string): DidDocument {
  const { publicKeys, services } = patchesOf(did).reduce<v.InferOutput<typeof CONTENT>>(
    (before, patch) =>
      patch.action === 'replace'
        ? patch.document
        : {
            publicKeys: [...before.publicKeys, ...patch.publicKeys],
            services: [...before.services, ...patch.services],
          },
    { publicKeys: [], services: [] },
  );
  if (publicKeys.some(({ publicKeyJwk }) => PRIVATE_MEMBERS.some((member) => member in publicKeyJwk)))
    throw invalid('holds a private key');
  const lists = {
    verificationMethod: publicKeys.map(({ id, type, publicKeyJwk }) => ({
      id: `#${id}`,
      controller: did,
      type,
      publicKeyJwk,
    })),
    ...Object.fromEntries(
      PURPOSES.map((purpose) => [
        purpose,
        publicKeys.flatMap(({ id, purposes }) => (purposes.includes(purpose) ? `#${id}` : [])),
      ]),
    ),
    service: services.map((service) => ({ ...service, id: `#${service.id}` })),
  };
  const filled = Object.entries(lists).filter(([, list]) => list.length > 0);
  return parseDocument(
    {
      '@context': ['https://www.w3.org/ns/did/v1', { '@base': did }],
      id: did,
      ...Object.fromEntries(filled),
    },
    did,
  );
}

/** `firstVersionOnly` is the wallet's own member. It says that nobody was asked for later changes. */
export const resolveDidIon = (did: string): ResolutionResult =>
  resolved(didIonDocument(did), { equivalentId: [LONG_FORM.exec(did)?.[1]], firstVersionOnly: true });
