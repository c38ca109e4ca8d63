import { SearchX } from 'lucide-react';
import { explain } from '../../lib/base/errors.ts';
import { formatCount } from '../../lib/base/format.ts';
import { harmless } from '../../lib/base/text.ts';
import { Button } from '../ui/button.tsx';
import { Badge, EmptyState, ErrorNotice, Notice, Spinner } from '../ui/feedback.tsx';
import { Untrusted } from '../ui/text.tsx';
import { type ListedOffer, OfferSummary } from './offer-summary.tsx';
import { type Market, offerKey } from './use-market.ts';
import { describeLimit, methodName } from './wording.ts';

function ProviderState({ name, isWaiting, error, rejected, retry }: Market['providers'][number]) {
  if (isWaiting) return <Spinner label={`Asking ${harmless(name)}…`} />;
  if (error) return <ErrorNotice error={`No offers from ${name}. ${explain(error)}`} onRetry={retry} />;
  if (rejected.length === 0) return null;
  return (
    <Notice tone="warning">
      Not shown: {formatCount(rejected.length, 'offer')} from <Untrusted text={name} /> that failed the
      wallet’s checks. <Untrusted text={rejected[0] ?? ''} />
    </Notice>
  );
}

function OfferItem(props: { offer: ListedOffer; isBest: boolean; isListWhole: boolean; onChoose(): void }) {
  const { offer, isBest, isListWhole, onChoose } = props;
  const { provider, payin, payout, brokenLimit, claims } = offer;
  return (
    <li className="flex flex-col gap-3 rounded-card border border-line bg-surface p-4">
      <OfferSummary offer={offer} />
      <div className="flex flex-wrap items-center gap-x-3 gap-y-2">
        {isBest && <Badge tone="success">Best after fees</Badge>}
        <p className="min-w-0 flex-1 basis-40 text-sm text-warning">
          {brokenLimit && describeLimit(brokenLimit)}
          {!brokenLimit && claims?.satisfied === false && (
            <>
              Needs a credential that you lack: <Untrusted text={claims.missing.join(', ').slice(0, 200)} />
            </>
          )}
        </p>
        <Button
          variant={isBest ? 'primary' : 'secondary'}
          disabled={Boolean(brokenLimit)}
          aria-label={harmless(`Choose ${provider.name}: ${methodName(payin)} to ${methodName(payout)}`)}
          data-next-step={isListWhole && claims?.satisfied !== false}
          onClick={onChoose}
        >
          Choose
        </Button>
      </div>
    </li>
  );
}

export function OfferList(props: { market: Market; hasWish: boolean; onChoose(offer: ListedOffer): void }) {
  const { offers, providers, corridors } = props.market;
  const isWaiting = providers.some((provider) => provider.isWaiting);
  const isEmpty = props.hasWish ? offers.length === 0 : corridors.length === 0;
  return (
    <>
      {offers.length > 0 && (
        <ol aria-label="Offers" className="flex flex-col gap-3">
          {offers.map((offer, index) => (
            <OfferItem
              key={offerKey(offer)}
              offer={offer}
              isBest={index === 0 && offers.length > 1 && !offer.brokenLimit}
              isListWhole={!isWaiting}
              onChoose={() => props.onChoose(offer)}
            />
          ))}
        </ol>
      )}
      {providers.map((provider) => (
        <ProviderState key={provider.did} {...provider} />
      ))}
      {isEmpty && !isWaiting && (
        <div data-dead-end>
          <EmptyState icon={SearchX} title="No offers">
            No provider that answered offers this. Try another currency, or add a provider.
          </EmptyState>
        </div>
      )}
      {!isEmpty && !props.hasWish && (
        <p className="text-center text-muted text-sm">
          Enter an amount and choose the currencies to compare offers.
        </p>
      )}
    </>
  );
}
