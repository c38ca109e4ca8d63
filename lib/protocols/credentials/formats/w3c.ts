// W3C verifiable credentials: data model 1.1 in its JWT encoding, and 2.0 secured with JOSE.
import * as v from 'valibot';
import type { JsonObject, Jwt } from '../../../base/crypto/jws.ts';
import { WalletError } from '../../../base/errors.ts';
import { SECOND } from '../../../base/time.ts';
import { validate } from '../../../base/validate.ts';
import { isMap } from '../../forms/schema.ts';
import { seconds } from './limits.ts';
import type { Credential } from './types.ts';

export const BASE_CONTEXT = 'https://www.w3.org/2018/credentials/v1';
export const BASE_CONTEXT_2 = 'https://www.w3.org/ns/credentials/v2';
export const BASE_TYPE = 'VerifiableCredential';

const oneOrMany = <Item extends v.GenericSchema>(item: Item) =>
  v.pipe(
    v.unknown(),
    v.check((value) => value !== undefined && value !== null, 'is missing'),
    v.transform((value) => [value].flat()),
    v.array(item),
  );
const date = v.nullish(
  v.pipe(
    v.string(),
    v.transform((text) => (/^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN)),
    v.number('is not a date'),
  ),
);

/** Version 1.1 gives the dates of version 2.0 no meaning. */
const ignored = v.optional(
  v.pipe(
    v.unknown(),
    v.transform(() => undefined),
  ),
);

const credentialIn = (context: string) =>
  v.object({
    '@context': v.pipe(oneOrMany(v.unknown()), v.includes(context as unknown, 'lacks the base context')),
    type: v.pipe(oneOrMany(v.string()), v.includes(BASE_TYPE as string, `lacks ${BASE_TYPE}`)),
    id: v.nullish(v.string()),
    issuer: v.pipe(
      v.union([v.string(), v.object({ id: v.string(), name: v.optional(v.unknown()) })]),
      v.check((issuer) => (typeof issuer === 'string' ? issuer : issuer.id) !== '', 'is empty'),
    ),
    credentialSubject: v.pipe(
      oneOrMany(v.looseObject({ id: v.optional(v.string()) })),
      v.nonEmpty('is empty'),
    ),
    issuanceDate: date,
    expirationDate: date,
    validFrom: context === BASE_CONTEXT_2 ? date : ignored,
    validUntil: context === BASE_CONTEXT_2 ? date : ignored,
  });
const REGISTERED = v.object({
  iss: v.nullish(v.string()),
  sub: v.nullish(v.string()),
  jti: v.nullish(v.string()),
  nbf: seconds,
  exp: seconds,
});
const MODELS = {
  jwt_vc_json: v.object({ vc: credentialIn(BASE_CONTEXT) }),
  'vc+jwt': v.object({ vc: credentialIn(BASE_CONTEXT_2) }),
};

/** The encoding says most things twice. A reader of one must not be told other than a reader of the other. */
function agreed(what: string, first?: string | null, second?: string | null): string | undefined {
  if (typeof first === 'string' && typeof second === 'string' && first !== second) {
    throw new WalletError('invalidRequest', `The credential is not valid: it names two different ${what}.`);
  }
  return first ?? second ?? undefined;
}

/** Where the two dates differ, the narrower one holds. */
function narrowest(pick: typeof Math.min, claim?: number | null, time?: number | null): number | undefined {
  const times = [typeof claim === 'number' ? claim * SECOND : undefined, time].filter(
    (value) => typeof value === 'number',
  );
  return times.length > 0 ? pick(...times) : undefined;
}

function decode(format: keyof typeof MODELS, jwt: string, signed: Jwt, json: unknown): Credential {
  const { iss, sub, jti, nbf, exp } = validate(REGISTERED, signed.claims, 'The credential');
  const { vc } = validate(MODELS[format], { vc: json }, 'The credential');
  const issuer = typeof vc.issuer === 'string' ? { id: vc.issuer, name: undefined } : vc.issuer;
  const subjects = vc.credentialSubject;
  const { id, ...claims } = subjects.find((subject) => subject.id === sub) ?? subjects[0] ?? {};
  agreed('issuers', iss, issuer.id);
  agreed('ids', jti, vc.id);
  return {
    format,
    jwt,
    signed,
    vc: json as JsonObject,
    types: vc.type,
    issuer: issuer.id,
    issuerName: typeof issuer.name === 'string' ? issuer.name : undefined,
    subject: agreed('subjects', sub, id),
    claims,
    validFrom: narrowest(Math.max, nbf, vc.validFrom ?? vc.issuanceDate),
    validUntil: narrowest(Math.min, exp, vc.validUntil ?? vc.expirationDate),
  };
}

/** Data model 1.1 lets a registered claim stand in for a property of the credential. */
function withRegisteredClaims(vc: JsonObject, claims: JsonObject): JsonObject {
  const { iss, sub, jti, nbf, exp } = validate(REGISTERED, claims, 'The credential');
  const dateOf = (time?: number | null) => {
    const text = typeof time === 'number' ? new Date(time * SECOND).toISOString() : '';
    return /^\d{4}-/.test(text) ? text.replace('.000Z', 'Z') : undefined;
  };
  const subject = vc.credentialSubject ?? (sub ? {} : undefined);
  const mapped = {
    id: vc.id ?? jti,
    issuer: isMap(vc.issuer) ? { id: iss, ...vc.issuer } : (vc.issuer ?? iss),
    credentialSubject: isMap(subject) && sub ? { id: sub, ...subject } : subject,
    issuanceDate: vc.issuanceDate ?? dateOf(nbf),
    expirationDate: vc.expirationDate ?? dateOf(exp),
  };
  return {
    ...vc,
    ...Object.fromEntries(
      Object.entries(mapped).filter(([, value]) => value !== undefined && value !== null),
    ),
  };
}

export function decodeJwtVc(jwt: string, signed: Jwt): Credential {
  const { vc } = signed.claims;
  validate(v.object({ iss: v.string() }), signed.claims, 'The credential');
  return decode('jwt_vc_json', jwt, signed, isMap(vc) ? withRegisteredClaims(vc, signed.claims) : vc);
}

export const decodeJoseVc = (jwt: string, signed: Jwt): Credential =>
  decode('vc+jwt', jwt, signed, signed.claims);
