import { formatDate } from '../../../lib/base/format.ts';
import { harmless } from '../../../lib/base/text.ts';
import { Choice, Select } from '../../ui/fields.tsx';
import { Untrusted } from '../../ui/text.tsx';
import { CredentialFacts, IssuedBy } from '../credential-facts.tsx';
import { claimLabel, factsLeaving, type Slot } from './plan.ts';
import type { Choosing } from './use-choice.ts';

/** One credential that would be shown, with every claim of it that would leave. */
export function SlotCard({ slot, choosing: { fillingOf, fill } }: { slot: Slot; choosing: Choosing }) {
  const { wanted, candidates } = slot;
  const { candidate, claims } = fillingOf(slot);
  const { card, claimSets } = candidate;
  const optional = [...new Set(claimSets.flat())].filter(
    (place) => !claimSets.every((set) => set.includes(place)),
  );
  const isSelective = card.format === 'dc+sd-jwt';
  return (
    <section
      aria-label={harmless(card.title)}
      className="flex min-w-0 flex-col gap-3 rounded-control border border-line bg-surface p-3"
    >
      <div>
        <Untrusted text={card.title} className="font-medium" />
        <p className="text-muted text-xs">
          <IssuedBy credential={card} />
        </p>
      </div>
      {candidates.length > 1 && (
        <Select label="Which credential" value={card.id} onChange={({ target }) => fill(slot, target.value)}>
          {candidates.map(({ card: { id, title, issuerLabel, addedAt } }) => (
            <option key={id} value={id}>
              {harmless(`${title}, from ${issuerLabel}, added ${formatDate(addedAt)}`)}
            </option>
          ))}
        </Select>
      )}
      <CredentialFacts credential={{ facts: factsLeaving(candidate, wanted, claims) }} />
      {isSelective && optional.length > 0 && (
        <fieldset className="flex flex-col gap-1.5">
          <legend className="mb-1.5 text-muted">You choose whether these go too</legend>
          {optional.map((place) => (
            <Choice
              key={place}
              label={<Untrusted text={claimLabel(wanted, place)} />}
              checked={claims.includes(place)}
              onChange={({ target }) =>
                fill(
                  slot,
                  card.id,
                  target.checked ? [...claims, place] : claims.filter((one) => one !== place),
                )
              }
            />
          ))}
        </fieldset>
      )}
      <p className="text-muted text-xs">
        {isSelective
          ? 'Its issuer, kind, dates and what it takes to check it go too. Nothing else in it does.'
          : 'This kind of credential goes whole, with your DID.'}
      </p>
    </section>
  );
}
