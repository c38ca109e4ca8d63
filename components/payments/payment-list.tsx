import { ArrowDownLeft, ArrowUpRight } from 'lucide-react';
import type { PaymentSummary } from '../../lib/features/payments/summary.ts';
import { formatMoney } from '../../lib/protocols/money/format.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Badge } from '../ui/feedback.tsx';
import { List, ListRow } from '../ui/layout.tsx';
import { RelativeTime, Untrusted } from '../ui/text.tsx';
import { formatAsked, paymentTitle, toneOf } from './wording.ts';

export function PaymentList({ label, payments }: { label: string; payments: PaymentSummary[] }) {
  return (
    <List label={label}>
      {payments.map((payment) => {
        const { id, label, quote, isDeposit } = payment;
        return (
          <ListRow
            key={id}
            href={`/activity/${encodeURIComponent(id)}`}
            leading={
              <span className="max-sm:hidden">
                <Avatar name="" icon={isDeposit ? ArrowDownLeft : ArrowUpRight} />
              </span>
            }
            title={<Untrusted text={paymentTitle(payment)} />}
            subtitle={
              <>
                <RelativeTime moment={payment.createdAt} /> · <Untrusted text={payment.providerName} />
              </>
            }
            trailing={
              <span className="flex max-w-40 flex-col items-end gap-0.5">
                <span className="font-medium tabular-nums">
                  {quote ? formatMoney(quote.payin.total, quote.payin.currency) : formatAsked(payment)}
                </span>
                <Badge tone={toneOf(payment)}>{label}</Badge>
              </span>
            }
          />
        );
      })}
    </List>
  );
}
