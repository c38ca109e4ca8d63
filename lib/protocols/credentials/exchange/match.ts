import { createBudget } from '../../forms/budget.ts';
import type { Credential } from '../credential.ts';
import type { Definition, Requirement } from './definition.ts';
import { describeDescriptor, fitsDescriptor } from './descriptor.ts';

/** A credential, and the ids of the input descriptors that it fits. */
export interface Candidate<Held> {
  held: Held;
  fits: string[];
}

const STEPS = 20_000_000;

/** Those that fit some descriptor. Throws `tooLarge` for a definition that takes too much work. */
export function findCandidates<Held extends { credential: Credential }>(
  definition: Definition,
  all: Held[],
): Candidate<Held>[] {
  const spend = createBudget(STEPS);
  return all.flatMap((held) => {
    const fits = definition.input_descriptors
      .filter((descriptor) => fitsDescriptor(held.credential, descriptor, definition, spend))
      .map(({ id }) => id);
    return fits.length > 0 ? [{ held, fits }] : [];
  });
}

/** The descriptors to answer with these credentials, or undefined when they do not meet the definition. */
export function answeredBy(definition: Definition, candidates: Candidate<unknown>[]): string[] | undefined {
  const available = new Set(candidates.flatMap(({ fits }) => fits));
  const answer = ({ id }: { id: string }): string[] | undefined => (available.has(id) ? [id] : undefined);

  function apply(rule: Omit<Requirement, 'from'>, answers: (string[] | undefined)[]): string[] | undefined {
    const met = answers.filter((ids) => ids !== undefined);
    if (rule.rule === 'all') return met.length === answers.length ? met.flat() : undefined;
    // A pick without a lower bound could be met with nothing, which no verifier means unless it says 0.
    const least = rule.count ?? rule.min ?? Math.min(1, rule.max ?? 1);
    return met.length >= least ? met.slice(0, rule.count ?? rule.max).flat() : undefined;
  }

  function meet(requirement: Requirement): string[] | undefined {
    const { from = '', from_nested } = requirement;
    const members = definition.input_descriptors.filter(({ group }) => group.includes(from));
    return apply(requirement, from_nested?.map(meet) ?? members.map(answer));
  }

  const { submission_requirements: requirements, input_descriptors: descriptors } = definition;
  const ids = apply({ rule: 'all' }, requirements?.length ? requirements.map(meet) : descriptors.map(answer));
  return ids && [...new Set(ids)];
}

/** Candidates that meet the definition with none to spare. Among equals, the earlier one is kept. */
export function chooseFewest<Held>(
  definition: Definition,
  candidates: Candidate<Held>[],
): Candidate<Held>[] | undefined {
  if (!answeredBy(definition, candidates)) return undefined;
  let kept = candidates;
  for (const spare of candidates.toReversed().toSorted((a, b) => a.fits.length - b.fits.length)) {
    const rest = kept.filter((candidate) => candidate !== spare);
    if (answeredBy(definition, rest)) kept = rest;
  }
  return kept;
}

/** What the definition asks for that none of the candidates gives, in words. */
export function describeMissing(definition: Definition, candidates: Candidate<unknown>[]): string[] {
  const lacking = definition.input_descriptors.filter(
    ({ id }) => !candidates.some(({ fits }) => fits.includes(id)),
  );
  return [...new Set(lacking.map(describeDescriptor))];
}
