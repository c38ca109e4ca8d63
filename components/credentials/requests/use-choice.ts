import { useMemo, useState } from 'react';
import type { Choice } from '../../../lib/features/credentials/requests/answering.ts';
import { isAmong, leanest, type Query } from '../../../lib/protocols/credentials/openid4vp/dcql.ts';
import { useWalletQuery } from '../../ui/hooks/wallet.tsx';
import { useChosenIdentity } from '../identity-select.tsx';
import { type Candidate, needsOf, type Slot } from './plan.ts';

export interface Filling {
  slot: Slot;
  candidate: Candidate;
  claims: number[];
}

interface Edits {
  /** By the place of a need: the place of its way, or null for none. */
  ways: Record<number, number | null>;
  fillings: Map<string, { credentialId: string; claims?: number[] }>;
}

const UNEDITED: Edits = { ways: {}, fillings: new Map() };

/** What will be shared. Until the user says otherwise, that is the least which the verifier takes. */
export function useChoice(query: Query) {
  const [did, setDid] = useChosenIdentity();
  const cards = useWalletQuery('credential.list', { did }, { enabled: Boolean(did) });
  const needs = useMemo(() => needsOf(query, cards.data ?? []), [query, cards.data]);
  const [edits, setEdits] = useState(UNEDITED);

  function fillingOf(slot: Slot): Filling {
    const edit = edits.fillings.get(slot.wanted.id);
    const edited = slot.candidates.find(({ card }) => card.id === edit?.credentialId);
    const candidate = edited ?? (slot.candidates[0] as Candidate);
    return { slot, candidate, claims: (edited && edit?.claims) ?? leanest(candidate.claimSets) ?? [] };
  }

  const ways = needs.map(
    ({ required }, at) => (at in edits.ways ? edits.ways[at] : required ? 0 : null) ?? null,
  );
  const slots = new Set(needs.flatMap((need, at) => need.ways[ways[at] ?? -1] ?? []));
  const fillings = [...slots].map(fillingOf);
  const lacking = needs.filter((need) => need.required && need.ways.length === 0).map((need) => need.lacking);
  const isEnough =
    lacking.length === 0 &&
    fillings.length > 0 &&
    fillings.every(({ candidate, claims }) => isAmong(claims, candidate.claimSets));
  const picks = fillings.map(({ slot, candidate, claims }) => ({
    queryId: slot.wanted.id,
    credentialId: candidate.card.id,
    claims,
  }));

  return {
    ...{ did, cards, needs, ways, lacking, fillingOf },
    /** Undefined while the verifier would not take it. */
    choice: did && isEnough ? ({ did, picks } satisfies Choice) : undefined,
    setDid(chosen: string): void {
      setDid(chosen);
      setEdits(UNEDITED);
    },
    setWay: (need: number, way: number | null): void =>
      setEdits({ ...edits, ways: { ...edits.ways, [need]: way } }),
    fill: ({ wanted }: Slot, credentialId: string, claims?: number[]): void =>
      setEdits({ ...edits, fillings: new Map(edits.fillings).set(wanted.id, { credentialId, claims }) }),
  };
}

export type Choosing = ReturnType<typeof useChoice>;
