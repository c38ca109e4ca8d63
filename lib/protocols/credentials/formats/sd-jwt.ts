// SD-JWT VC (RFC 9901): a signed JWT of digests, followed by the disclosures that they stand for.
import { sha256, sha384, sha512 } from '@noble/hashes/sha2.js';
import { Disclosure, unpackSync } from '@sd-jwt/core';
import * as v from 'valibot';
import { toBase64Url, utf8Bytes } from '../../../base/bytes.ts';
import { type JsonObject, type Jwt, signJwt } from '../../../base/crypto/jws.ts';
import type { Signer } from '../../../base/crypto/signatures.ts';
import { WalletError } from '../../../base/errors.ts';
import { SECOND } from '../../../base/time.ts';
import { validate } from '../../../base/validate.ts';
import { isMap, listOf } from '../../forms/schema.ts';
import { limitDepth, seconds } from './limits.ts';
import type { ClaimPath, Credential, PresentationRequest } from './types.ts';

const MOST_DISCLOSURES = 1000;
const HASHES = { 'sha-256': sha256, 'sha-384': sha384, 'sha-512': sha512 };
/** A holder who could withhold one of these could hide an expiry or a revocation. */
const ALWAYS_SHOWN = ['iss', 'nbf', 'exp', 'cnf', 'vct', 'vct#integrity', 'status'];
const NOT_ABOUT_THE_SUBJECT = [...ALWAYS_SHOWN, 'iat', '_sd_alg'];

const PAYLOAD = v.object({
  vct: v.string(),
  iss: v.optional(v.string()),
  sub: v.optional(v.string()),
  nbf: seconds,
  exp: seconds,
  cnf: v.optional(v.looseObject({})),
});

const invalid = (problem: string): WalletError =>
  new WalletError('invalidRequest', `The credential is not valid: ${problem}.`);

function hashingOf({ claims }: Jwt) {
  const alg = claims._sd_alg ?? 'sha-256';
  if (typeof alg !== 'string' || !Object.hasOwn(HASHES, alg)) {
    throw new WalletError('invalidRequest', 'The credential uses a hash that the wallet does not support.');
  }
  const hash = HASHES[alg as keyof typeof HASHES];
  const hasher = (data: string | ArrayBuffer): Uint8Array =>
    hash(typeof data === 'string' ? utf8Bytes(data) : new Uint8Array(data));
  return { alg, hasher, digest: (text: string): string => toBase64Url(hasher(text)) };
}

/** Each disclosure, with the place that its claim has once all of them are put in. */
function readDisclosures(text: string, signed: Jwt): { disclosure: Disclosure; path: ClaimPath }[] {
  const parts = text.split('~').slice(1);
  if (parts.pop() !== '') throw invalid('it does not end in "~", so it is cut short or is a presentation');
  if (parts.length > MOST_DISCLOSURES) {
    throw new WalletError('tooLarge', `The credential has more than ${MOST_DISCLOSURES} disclosures.`);
  }
  const hashing = hashingOf(signed);
  const byDigest = new Map<unknown, Disclosure>();
  try {
    for (const part of parts) byDigest.set(hashing.digest(part), Disclosure.fromEncodeSync(part, hashing));
  } catch {
    throw invalid('a disclosure is damaged');
  }
  if (byDigest.size < parts.length) throw invalid('a disclosure is repeated');

  const found: { disclosure: Disclosure; path: ClaimPath }[] = [];
  const seen = new Set<unknown>();
  function enter(digest: unknown, parent: ClaimPath, index?: number): boolean {
    if (seen.has(digest)) throw invalid('the digest of a disclosure is repeated');
    seen.add(digest);
    const disclosure = byDigest.get(digest);
    if (!disclosure) return false;
    const path = [...parent, index ?? disclosure.key ?? ''];
    found.push({ disclosure, path });
    walk(disclosure.value, path);
    return true;
  }
  function walk(value: unknown, path: ClaimPath): void {
    if (typeof value !== 'object' || value === null) return;
    limitDepth(path.length);
    if (Array.isArray(value)) {
      // Decoys and withheld elements take no place in the array.
      let index = 0;
      for (const item of value) {
        if (!(isMap(item) && '...' in item)) walk(item, [...path, index++]);
        else if (enter(item['...'], path, index)) index++;
      }
      return;
    }
    for (const [name, item] of Object.entries(value)) {
      if (name === '_sd') for (const digest of listOf(item)) enter(digest, path);
      else walk(item, [...path, name]);
    }
  }
  walk(signed.claims, []);
  if (found.length < parts.length) throw invalid('a disclosure is not one that its issuer signed');
  return found;
}

export function decodeSdJwt(text: string, signed: Jwt): Credential {
  const found = readDisclosures(text, signed);
  const optional = found.find(({ path }) => ALWAYS_SHOWN.includes(String(path[0])));
  if (optional) throw invalid(`it lets the holder withhold "${optional.path[0]}"`);
  let vc: JsonObject;
  try {
    const disclosures = found.map(({ disclosure }) => disclosure);
    vc = unpackSync(signed.claims, disclosures, hashingOf(signed).hasher).unpackedObj as JsonObject;
  } catch {
    throw invalid('a disclosure does not fit its place, or overwrites another claim');
  }
  const { vct, iss, sub, nbf, exp } = validate(PAYLOAD, vc, 'The credential');
  if (!iss && !signed.header.x5c) throw invalid('it names no issuer');
  return {
    format: 'dc+sd-jwt',
    jwt: text,
    signed,
    vc,
    types: [vct],
    issuer: iss ?? '',
    subject: sub,
    claims: Object.fromEntries(Object.entries(vc).filter(([name]) => !NOT_ABOUT_THE_SUBJECT.includes(name))),
    validFrom: typeof nbf === 'number' ? nbf * SECOND : undefined,
    validUntil: typeof exp === 'number' ? exp * SECOND : undefined,
  };
}

/** Keeps the disclosures of these claims, of all that is inside them, and of what contains them. */
export function discloseSdJwt({ jwt, signed }: Credential, paths: ClaimPath[]): Credential {
  const overlaps = (place: ClaimPath, wanted: ClaimPath): boolean =>
    wanted.length > 0 &&
    wanted
      .slice(0, place.length)
      .every((step, at) => step === place[at] || (step === null && typeof place[at] === 'number'));
  const kept = readDisclosures(jwt, signed)
    .filter(({ path }) => paths.some((wanted) => overlaps(path, wanted)))
    .map(({ disclosure }) => disclosure.encode());
  return decodeSdJwt([jwt.split('~', 1)[0], ...kept, ''].join('~'), signed);
}

export async function presentSdJwt(
  credential: Credential,
  { audience, nonce, paths }: PresentationRequest,
  signer?: Signer,
): Promise<string> {
  const { jwt, signed, vc } = discloseSdJwt(credential, paths);
  if (!vc.cnf) return jwt;
  if (!signer) throw new WalletError('invalidRequest', 'The wallet lacks the key of this credential.');
  const iat = Math.floor(Date.now() / SECOND);
  const binding = { iat, aud: audience, nonce, sd_hash: hashingOf(signed).digest(jwt) };
  return jwt + (await signJwt(signer, binding, { typ: 'kb+jwt', kid: undefined }));
}
