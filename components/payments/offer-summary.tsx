import { formatMoney } from '../../lib/protocols/money/format.ts';
import { Facts } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { CancellationTerms } from './provider-link.tsx';
import type { Market } from './use-market.ts';
import { formatFees, formatRate, formatSettlement, methodName } from './wording.ts';

export type ListedOffer = Market['offers'][number];

export function OfferSummary({ offer }: { offer: ListedOffer }) {
  const { provider, payin, payout, payinCurrency, payoutCurrency } = offer;
  return (
    <>
      <div className="flex flex-wrap justify-between gap-x-4 gap-y-1">
        <div className="min-w-0 flex-1 basis-48">
          <p className="font-semibold">
            <Untrusted text={provider.name} />{' '}
            {provider.name !== provider.host && (
              <span className="font-normal text-muted text-xs">{provider.host}</span>
            )}
          </p>
          <p className="text-sm">
            <Untrusted text={methodName(payin)} /> to <Untrusted text={methodName(payout)} />
          </p>
          <p className="line-clamp-2 text-muted text-xs">
            <Untrusted text={offer.description.slice(0, 300)} />
          </p>
        </div>
        <p className="min-w-0 text-muted text-sm sm:text-right">
          <span className="block font-semibold text-ink text-xl tabular-nums">
            {formatMoney(offer.arrives, payoutCurrency)}
          </span>
          arrives for {formatMoney(offer.total, payinCurrency)}
        </p>
      </div>
      <Facts
        items={[
          ['Rate', formatRate(offer.rate, payinCurrency, payoutCurrency)],
          ['Fees', formatFees([payin.fee, payinCurrency], [payout.fee, payoutCurrency])],
          ['Takes', formatSettlement(payout.estimatedSettlementTime)],
          ['Cancelling', <CancellationTerms key="terms" cancellation={offer.cancellation} />],
        ]}
      />
    </>
  );
}
