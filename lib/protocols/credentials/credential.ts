// A W3C verifiable credential (data model 1.1) in its JWT encoding.
import * as v from 'valibot';
import { decodeJwt, type JsonObject, type Jwt } from '../../base/crypto/jws.ts';
import { WalletError } from '../../base/errors.ts';
import { formatBytes } from '../../base/format.ts';
import { SECOND } from '../../base/time.ts';
import { validate } from '../../base/validate.ts';

export const BASE_CONTEXT = 'https://www.w3.org/2018/credentials/v1';
export const BASE_TYPE = 'VerifiableCredential';
export const LARGEST_CREDENTIAL = 250_000;
const DEEPEST = 32;

export interface Credential {
  jwt: string;
  signed: Jwt;
  vc: JsonObject;
  types: string[];
  issuer: string;
  /** What the issuer calls itself. */
  issuerName?: string;
  subject?: string;
  /** What it says about its subject. */
  claims: JsonObject;
  validFrom?: number;
  validUntil?: number;
}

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
const seconds = v.nullish(v.pipe(v.number(), v.minValue(-8e12), v.maxValue(8e12)));

const PAYLOAD = v.object({
  vc: v.object({
    '@context': v.pipe(oneOrMany(v.unknown()), v.includes(BASE_CONTEXT as unknown, 'lacks the base context')),
    type: v.pipe(oneOrMany(v.string()), v.includes(BASE_TYPE as string, `lacks ${BASE_TYPE}`)),
    id: v.nullish(v.string()),
    issuer: v.union([v.string(), v.object({ id: v.string(), name: v.optional(v.unknown()) })]),
    credentialSubject: v.pipe(
      oneOrMany(v.looseObject({ id: v.optional(v.string()) })),
      v.nonEmpty('is empty'),
    ),
    issuanceDate: date,
    expirationDate: date,
  }),
  iss: v.string(),
  sub: v.nullish(v.string()),
  jti: v.nullish(v.string()),
  nbf: seconds,
  exp: seconds,
});

function isTooDeep(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth > DEEPEST || Object.values(value).some((item) => isTooDeep(item, depth + 1));
}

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

/** Reads a credential and checks its shape, but not its signature, dates or status. */
export function decodeCredential(jwt: string, limit = LARGEST_CREDENTIAL): Credential {
  if (jwt.length > limit) {
    throw new WalletError('tooLarge', `The credential is larger than the limit of ${formatBytes(limit)}.`);
  }
  const signed = decodeJwt(jwt);
  // @web5/credentials leaves `typ` out.
  if (!/^(application\/)?(vc\+)?jwt$/i.test(String(signed.header.typ ?? 'JWT'))) {
    throw new WalletError('invalidRequest', 'This is a token of another type, not a credential.');
  }
  if (isTooDeep(signed.claims)) {
    throw new WalletError('tooLarge', `The credential is nested more than ${DEEPEST} levels deep.`);
  }
  const { vc, iss, sub, jti, nbf, exp } = validate(PAYLOAD, signed.claims, 'The credential');
  const issuer = typeof vc.issuer === 'string' ? { id: vc.issuer, name: undefined } : vc.issuer;
  const subjects = vc.credentialSubject;
  const { id, ...claims } = subjects.find((subject) => subject.id === sub) ?? subjects[0] ?? {};
  agreed('issuers', iss, issuer.id);
  agreed('ids', jti, vc.id);
  return {
    jwt,
    signed,
    vc: signed.claims.vc as JsonObject,
    types: vc.type,
    issuer: iss,
    issuerName: typeof issuer.name === 'string' ? issuer.name : undefined,
    subject: agreed('subjects', sub, id),
    claims,
    validFrom: narrowest(Math.max, nbf, vc.issuanceDate),
    validUntil: narrowest(Math.min, exp, vc.expirationDate),
  };
}
