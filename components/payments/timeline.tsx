import { clsx } from 'clsx';
import { formatDateTime } from '../../lib/base/format.ts';
import type { TimelineEvent } from '../../lib/features/payments/view.ts';
import type { MessageKind } from '../../lib/protocols/tbdex/model.ts';
import type { Status } from '../../lib/protocols/tbdex/schemas.ts';
import { Card } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';

const LABELS: Record<MessageKind | Status, string> = {
  rfq: 'You asked for a quote',
  quote: 'The provider quoted',
  order: 'You ordered',
  orderinstructions: 'The provider sent instructions',
  orderstatus: 'Update from the provider',
  cancel: 'You cancelled',
  close: 'The provider closed the exchange',
  PAYIN_PENDING: 'Waiting for your payment',
  PAYIN_INITIATED: 'Your payment is under way',
  PAYIN_SETTLED: 'Your payment was received',
  PAYIN_FAILED: 'Your payment failed',
  PAYIN_EXPIRED: 'Your payment did not come in time',
  PAYOUT_PENDING: 'The payout is being prepared',
  PAYOUT_INITIATED: 'The payout is under way',
  PAYOUT_SETTLED: 'The payout arrived',
  PAYOUT_FAILED: 'The payout failed',
  REFUND_PENDING: 'The refund is being prepared',
  REFUND_INITIATED: 'The refund is under way',
  REFUND_SETTLED: 'The refund arrived',
  REFUND_FAILED: 'The refund failed',
};

export function Timeline({ events }: { events: TimelineEvent[] }) {
  return (
    <Card title="Progress">
      <ol aria-label="Progress" className="ml-1 flex flex-col gap-3 border-line border-l text-sm">
        {events.map(({ id, at, kind, status, text }) => {
          const isFailure = /FAILED|EXPIRED/.test(status ?? '');
          return (
            <li key={id} className="relative flex flex-wrap justify-between gap-x-4 pl-4">
              <span
                aria-hidden
                className={clsx(
                  'absolute top-1.5 -left-[4.5px] size-2 rounded-full',
                  isFailure ? 'bg-danger' : 'bg-accent',
                )}
              />
              <span className={clsx('font-medium', isFailure && 'text-danger')}>
                {LABELS[status ?? kind]}
              </span>
              <time className="text-muted text-xs">{formatDateTime(at)}</time>
              {text && <Untrusted className="w-full text-muted" text={text.slice(0, 600)} />}
            </li>
          );
        })}
      </ol>
    </Card>
  );
}
