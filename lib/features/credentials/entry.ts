// A credential as it is stored and synced.
import * as v from 'valibot';
import { ALGORITHM_OF } from '../../base/crypto/jwk.ts';
import type { Credential } from '../../protocols/credentials/credential.ts';
import { member } from '../../protocols/forms/schema.ts';

export const MOST_COPIES = 50;
export const LARGEST_BATCH = 1_000_000;
const LARGEST_LOGO = 140_000;

/** An issuer's mistake in how its card looks is no reason to lose the credential. */
const ifSound = (schema: v.GenericSchema<string>) => v.fallback(v.optional(schema), undefined);
const name = ifSound(v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(80)));
const colour = ifSound(v.pipe(v.string(), v.trim(), v.regex(/^#([\da-f]{3}){1,2}$/i)));

export const DISPLAY = v.object({
  name,
  issuerName: name,
  backgroundColor: colour,
  textColor: colour,
  /** A data URL, so that showing a card contacts nobody. */
  logo: ifSound(
    v.pipe(
      v.string(),
      v.maxLength(LARGEST_LOGO),
      v.regex(/^data:image\/(png|jpeg|webp|gif|svg\+xml);base64,[\w+/]+=*$/),
    ),
  ),
});
export type Display = v.InferOutput<typeof DISPLAY>;

const KEY = v.object({
  kty: v.string(),
  crv: v.string(),
  x: v.string(),
  y: v.optional(v.string()),
  d: v.string(),
});
const COPY = v.object({ jwt: v.string(), key: v.optional(KEY) });
export type Copy = v.InferOutput<typeof COPY>;

const common = { addedAt: v.number(), source: v.optional(v.string()) };

/** The first release passes over version 2, and refuses to overwrite or delete it. */
export const ENTRY = v.variant('version', [
  v.object({ version: v.literal(1), jwt: v.string(), ...common }),
  v.object({
    version: v.literal(2),
    copies: v.tupleWithRest([COPY], COPY),
    display: v.optional(DISPLAY),
    ...common,
  }),
]);
export type Entry = v.InferOutput<typeof ENTRY>;

export const copiesOf = (entry: Entry): [Copy, ...Copy[]] =>
  entry.version === 1 ? [{ jwt: entry.jwt }] : entry.copies;

/** One entry of version 1 that the first release cannot decode would break its whole list. */
export function fitsFirstRelease({ format, issuer, signed: { header, claims } }: Credential): boolean {
  const named = member(claims.vc, 'issuer');
  return (
    format === 'jwt_vc_json' &&
    /^(application\/)?(vc\+)?jwt$/i.test(String(header.typ ?? 'JWT')) &&
    issuer.startsWith('did:') &&
    (named === issuer || member(named, 'id') === issuer) &&
    Boolean(member(claims.vc, 'credentialSubject')) &&
    String(header.kid).includes('#') &&
    Object.entries(ALGORITHM_OF).flat().includes(String(header.alg))
  );
}
