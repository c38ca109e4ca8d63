// What the user's credentials can answer. It runs in the page: in the worker, the time that it takes could
// tell a site what the user holds.
import type { CredentialCard } from '../../../lib/features/credentials/types.ts';
import { type Credential, decodeCredential } from '../../../lib/protocols/credentials/credential.ts';
import { describeCredential } from '../../../lib/protocols/credentials/describe.ts';
import { discloseSdJwt } from '../../../lib/protocols/credentials/formats/sd-jwt.ts';
import {
  claimSetsOf,
  pathsOf,
  type Query,
  setsOf,
  type Wanted,
} from '../../../lib/protocols/credentials/openid4vp/dcql.ts';
import { labelFor } from '../../../lib/protocols/forms/labels.ts';

export interface Candidate {
  card: CredentialCard;
  credential: Credential;
  claimSets: number[][];
}

export interface Slot {
  wanted: Wanted;
  candidates: Candidate[];
}

/** One thing that the verifier wants, and the ways to give it that the user has. Each way fills all its slots. */
export interface Need {
  required: boolean;
  ways: Slot[][];
  /** For the user, where there is no way. */
  lacking: string;
}

export function claimLabel({ claims = [] }: Wanted, place: number): string {
  const names =
    claims[place]?.path.filter((step) => typeof step === 'string' && step !== 'credentialSubject') ?? [];
  return names.map((name) => labelFor(String(name))).join(': ');
}

function describeWanted(wanted: Wanted): string {
  const type = wanted.meta?.vct_values?.[0] ?? wanted.meta?.type_values?.[0]?.at(-1) ?? wanted.id;
  const claims = wanted.claims?.map((_, place) => claimLabel(wanted, place)).join(', ');
  return `${labelFor(type.split(/[/#:]/).at(-1) || wanted.id)}${claims ? ` (${claims})` : ''}`;
}

export function needsOf(query: Query, cards: CredentialCard[]): Need[] {
  const held = cards
    .filter(({ usable }) => usable)
    .map((card) => ({ card, credential: decodeCredential(card.jwt) }));
  const slots = query.credentials.map(
    (wanted): Slot => ({
      wanted,
      candidates: held
        .map((one) => ({ ...one, claimSets: claimSetsOf(wanted, one.credential) }))
        .filter(({ claimSets }) => claimSets.length > 0),
    }),
  );
  return setsOf(query).map(({ required, options }) => {
    const all = options.map((ids) => slots.filter(({ wanted }) => ids.includes(wanted.id)));
    return {
      required,
      ways: all.filter((way) => way.every(({ candidates }) => candidates.length > 0)),
      lacking: all.map((way) => way.map(({ wanted }) => describeWanted(wanted)).join(' and ')).join(', or '),
    };
  });
}

/** All that the verifier will read, which can be more than it asked for. */
export function factsLeaving(
  { credential }: Candidate,
  wanted: Wanted,
  claims: number[],
): [string, string][] {
  const isSelective = credential.format === 'dc+sd-jwt';
  return describeCredential(isSelective ? discloseSdJwt(credential, pathsOf(wanted, claims)) : credential)
    .facts;
}
