import { formatDateTime } from '../../lib/base/format.ts';
import { HOUR, SECOND } from '../../lib/base/time.ts';
import { formatMoney } from '../../lib/protocols/money/format.ts';
import type { QuoteTerms } from '../../lib/protocols/tbdex/quote.ts';
import { useNow } from '../ui/hooks/use-now.ts';
import { Card, Facts } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { PayoutFacts } from './payout-facts.tsx';
import { CancellationTerms } from './provider-link.tsx';
import type { Payment } from './use-payment.ts';
import { formatAsked, formatFees, formatRate, formatSettlement, methodName } from './wording.ts';

function Countdown({ until }: { until: number }) {
  const left = until - useNow(SECOND / 2);
  const seconds = Math.max(0, Math.floor(left / SECOND));
  const clock = `${Math.floor(seconds / 60)}:${`${seconds % 60}`.padStart(2, '0')}`;
  return (
    <span role="timer" className="font-medium tabular-nums">
      {left > HOUR ? `Until ${formatDateTime(until)}` : `For ${clock}`}
    </span>
  );
}

function Totals({ quote: { payin, payout }, labels }: { quote: QuoteTerms; labels: [string, string] }) {
  const amounts = [formatMoney(payin.total, payin.currency), formatMoney(payout.subtotal, payout.currency)];
  return (
    <dl className="flex flex-wrap gap-x-10 gap-y-3">
      {labels.map((label, index) => (
        <div key={label} className="min-w-0">
          <dt className="text-muted text-sm">{label}</dt>
          <dd className="font-semibold text-3xl tabular-nums tracking-tight">{amounts[index]}</dd>
        </div>
      ))}
    </dl>
  );
}

function totalLabels({ stage }: Payment): [string, string] {
  if (stage === 'completed') return ['You paid', 'Arrived'];
  const isLive = ['quoted', 'ordering', 'ordered'].includes(stage);
  return isLive ? ['You pay', 'Arrives'] : ['Quoted total', 'Quoted to arrive'];
}

export function QuoteCard({ payment }: { payment: Payment }) {
  const { quote, stage, payin, payout, effectiveRate } = payment;
  const isOpen = stage === 'quoted' || stage === 'ordered';
  return (
    <Card>
      {quote && <Totals quote={quote} labels={totalLabels(payment)} />}
      <PayoutFacts details={payment.payoutDetails} />
      <Facts
        items={[
          [
            'Quote holds',
            stage === 'quoted' && quote && <Countdown key="countdown" until={quote.expiresAt} />,
          ],
          ['Amount', formatAsked(payment)],
          [
            'Fees',
            quote &&
              formatFees([quote.payin.fee, quote.payin.currency], [quote.payout.fee, quote.payout.currency]),
          ],
          [
            'Rate after fees',
            quote && effectiveRate && formatRate(effectiveRate, quote.payin.currency, quote.payout.currency),
          ],
          ['Provider', <Untrusted key="provider" text={payment.providerName} />],
          ['Asked by', payment.site],
          [
            'Takes',
            isOpen && payout.settlementSeconds !== undefined && formatSettlement(payout.settlementSeconds),
          ],
          ['Cancelling', isOpen && <CancellationTerms key="terms" cancellation={payment.cancellation} />],
          ['Paid from', <Untrusted key="payin" text={methodName(payin)} />],
          ['Paid to', <Untrusted key="payout" text={methodName(payout)} />],
        ]}
      />
    </Card>
  );
}
