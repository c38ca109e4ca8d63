// The Digital Credentials Query Language. Pages import this, to match where no verifier can time it.
import * as v from 'valibot';
import { WalletError } from '../../../base/errors.ts';
import { matchesQuery } from '../formats/claim-paths.ts';
import type { ClaimPath, Credential } from '../formats/types.ts';

const MOST_QUERIES = 30;
const MOST_CLAIMS = 100;
const MOST_OPTIONS = 30;

const someOf = <Item extends v.GenericSchema>(item: Item, most: number) =>
  v.pipe(v.array(item), v.nonEmpty('is empty'), v.maxLength(most, `has more than ${most} entries`));
const options = someOf(someOf(v.string(), MOST_CLAIMS), MOST_OPTIONS);
const areDistinct = (ids: unknown[]): boolean => new Set(ids).size === ids.length;

const CLAIM = v.object({
  id: v.optional(v.string()),
  path: someOf(v.union([v.string(), v.pipe(v.number(), v.integer(), v.minValue(0)), v.null()]), 32),
  values: v.optional(someOf(v.union([v.string(), v.number(), v.boolean()]), 1000)),
});

const CREDENTIAL = v.pipe(
  v.object({
    id: v.pipe(v.string(), v.regex(/^[\w-]{1,100}$/, 'is not an id')),
    format: v.string(),
    meta: v.optional(
      v.object({
        vct_values: v.optional(someOf(v.string(), MOST_CLAIMS)),
        type_values: v.optional(options),
      }),
    ),
    require_cryptographic_holder_binding: v.optional(v.boolean(), true),
    claims: v.optional(someOf(CLAIM, MOST_CLAIMS)),
    claim_sets: v.optional(options),
  }),
  v.check(
    ({ claims = [] }) => areDistinct(claims.flatMap(({ id }) => id ?? [])),
    'repeats the id of a claim',
  ),
  v.check(
    ({ claims = [], claim_sets: sets = [] }) =>
      sets.flat().every((id) => claims.some((claim) => claim.id === id)),
    'has a claim set that names an unknown claim',
  ),
);

export const QUERY = v.pipe(
  v.object({
    credentials: someOf(CREDENTIAL, MOST_QUERIES),
    credential_sets: v.optional(
      someOf(v.object({ options, required: v.optional(v.boolean(), true) }), MOST_OPTIONS),
    ),
  }),
  v.check(
    ({ credentials }) => areDistinct(credentials.map(({ id }) => id)),
    'repeats the id of a credential',
  ),
  v.check(
    ({ credentials, credential_sets: sets = [] }) =>
      sets.flatMap((set) => set.options.flat()).every((id) => credentials.some((one) => one.id === id)),
    'has a credential set that names an unknown credential',
  ),
);

export type Query = v.InferOutput<typeof QUERY>;
export type Wanted = Query['credentials'][number];
export type CredentialSet = NonNullable<Query['credential_sets']>[number];

/** A credential that answers one of the query's, and the claims to show, by their places in its `claims`. */
export interface Answer {
  queryId: string;
  credential: Credential;
  claims: number[];
}

/** Without sets, every credential is required. */
export const setsOf = ({ credentials, credential_sets: sets }: Query): CredentialSet[] =>
  sets ?? credentials.map(({ id }) => ({ options: [[id]], required: true }));

export const pathsOf = ({ claims = [] }: Wanted, places: number[]): ClaimPath[] =>
  places.flatMap((place) => (claims[place] ? [claims[place].path] : []));

/** A query spells a W3C type as its context expands it. The wallet fetches no contexts, so it goes by the last part. */
function typesOf({ meta, format }: Wanted, { types }: Credential): string[][] | undefined {
  if (format === 'dc+sd-jwt') return meta?.vct_values?.map((vct) => [vct]);
  const asHeld = (type: string): string =>
    types.includes(type) ? type : (type.split(/[#/]/).at(-1) ?? type);
  return meta?.type_values?.map((list) => list.map(asHeld));
}

/** The sets of claims with which this credential can answer, in the verifier's order of preference. */
export function claimSetsOf(wanted: Wanted, credential: Credential): number[][] {
  const { claims = [], claim_sets: sets } = wanted;
  const isBound = credential.format === 'dc+sd-jwt' ? credential.vc.cnf : credential.subject;
  if (credential.format !== wanted.format || (wanted.require_cryptographic_holder_binding && !isBound))
    return [];
  if (!matchesQuery(credential, { types: typesOf(wanted, credential) })) return [];
  const held = claims.map((claim) => matchesQuery(credential, { claims: [claim] }));
  const placesOf = (ids: string[]): number[] =>
    claims.flatMap(({ id }, place) => (id !== undefined && ids.includes(id) ? place : []));
  return (sets?.map(placesOf) ?? [[...claims.keys()]]).filter((places) =>
    places.every((place) => held[place]),
  );
}

const isWithin = (part: number[], whole: number[]): boolean => part.every((place) => whole.includes(place));
export const isAmong = (places: number[], sets: number[][]): boolean =>
  sets.some((set) => isWithin(set, places) && isWithin(places, set));

/** The first set from which no claim can be left out. */
export const leanest = (sets: number[][]): number[] | undefined =>
  sets.find((set) => !sets.some((other) => other.length < set.length && isWithin(other, set)));

/** Throws unless the answers meet the query, and hold nothing that it does not ask for. */
export function requireAnswers(query: Query, answers: Answer[]): void {
  const given = answers.map(({ queryId }) => queryId);
  const sets = setsOf(query).map((set) => ({
    ...set,
    met: set.options.filter((ids) => ids.every((id) => given.includes(id))),
  }));
  const fits = ({ queryId, credential, claims }: Answer): boolean => {
    const wanted = query.credentials.find(({ id }) => id === queryId);
    const isAskedFor = sets.some(({ met }) => met.flat().includes(queryId));
    return wanted !== undefined && isAskedFor && isAmong(claims, claimSetsOf(wanted, credential));
  };
  const isComplete = answers.length > 0 && sets.every(({ required, met }) => !required || met.length > 0);
  if (!isComplete || !areDistinct(given) || !answers.every(fits)) {
    throw new WalletError('invalidRequest', 'The chosen credentials do not meet the request.');
  }
}
