import { useId } from 'react';
import { abbreviate } from '../../../lib/base/text.ts';
import type { CheckedRequest } from '../../../lib/protocols/credentials/openid4vp/request.ts';
import { Loaded } from '../../ui/feedback.tsx';
import { Choice } from '../../ui/fields.tsx';
import { Untrusted } from '../../ui/text.tsx';
import { IdentitySelect } from '../identity-select.tsx';
import { Lacking } from '../lacking.tsx';
import type { Need, Slot } from './plan.ts';
import { SlotCard } from './slot-card.tsx';
import type { Choosing } from './use-choice.ts';

/** How far it is known who asks. */
function howKnown({ verifier: { knownBy, signedAs, trustedAs }, responseUri }: CheckedRequest): string {
  if (knownBy === 'address') {
    return responseUri
      ? 'The request is not signed. All that is known of its sender is this address.'
      : 'The browser vouches for this address. The request itself is not signed.';
  }
  if (knownBy === 'did') {
    const trust = trustedAs === undefined ? 'is not on your trusted list' : 'is on your trusted list';
    return `The request is signed by ${abbreviate(signedAs ?? '', 80)}, which ${trust}.`;
  }
  const signed = `The request is signed with a certificate${signedAs ? ` for ${abbreviate(signedAs, 200)}` : ''}.`;
  return trustedAs === undefined
    ? `${signed} No authority that you trust vouches for it, so anyone could have made it.`
    : `${signed} It leads to “${trustedAs}”, which you trust.`;
}

function NeedChoice({
  need: { required, ways },
  at,
  choosing,
}: {
  need: Need;
  at: number;
  choosing: Choosing;
}) {
  const group = useId();
  const chosen = choosing.ways[at] ?? null;
  const nameOf = (way: Slot[]): string =>
    way.map((slot) => choosing.fillingOf(slot).candidate.card.title).join(' and ');
  const hasChoice = !required || ways.length > 1;
  if (ways.length === 0) return null;
  return (
    <fieldset className="flex min-w-0 flex-col gap-2">
      {hasChoice && <legend className="mb-2 font-medium">{required ? 'Choose one' : 'Optional'}</legend>}
      {hasChoice &&
        [...ways.entries()].map(([place, way]) => (
          <Choice
            key={place}
            type={required ? 'radio' : 'checkbox'}
            name={group}
            label={<Untrusted text={nameOf(way)} />}
            checked={chosen === place}
            onChange={({ target }) => choosing.setWay(at, target.checked ? place : null)}
          />
        ))}
      {ways[chosen ?? -1]?.map((slot) => (
        <SlotCard key={slot.wanted.id} slot={slot} choosing={choosing} />
      ))}
    </fieldset>
  );
}

/** Who asks, and every claim that would leave. */
export function RequestDetails({ request, choosing }: { request: CheckedRequest; choosing: Choosing }) {
  const { did, cards, needs, lacking, choice } = choosing;
  const missing = needs.some(({ ways }) => ways.length > 0) ? lacking : needs.map((need) => need.lacking);
  return (
    <>
      <p className="text-muted">
        <Untrusted text={howKnown(request)} />
        {request.name && <Untrusted text={` It calls itself “${request.name}”.`} />}
      </p>
      <IdentitySelect did={did} onChange={choosing.setDid} />
      <Loaded query={cards}>
        {() =>
          missing.length > 0 ? (
            <div data-dead-end="true" className="flex flex-col gap-3">
              <Lacking missing={[...new Set(missing)]}>
                This identity has no valid credential for what it asks:
              </Lacking>
              <p className="text-muted">When you reject, it is not told why.</p>
            </div>
          ) : (
            <>
              {[...needs.entries()].map(([at, need]) => (
                <NeedChoice key={at} need={need} at={at} choosing={choosing} />
              ))}
              <p role="status" className="text-muted">
                {choice
                  ? `${request.recipient} will get all that is listed above, and learn nothing about your other credentials.`
                  : 'It does not take this combination. Change what is ticked, or reject it.'}
              </p>
            </>
          )
        }
      </Loaded>
    </>
  );
}
