import { formatDateTime } from '../../lib/base/format.ts';
import type { Stage } from '../../lib/features/payments/stage.ts';
import { formatMoney } from '../../lib/protocols/money/format.ts';
import { Notice, Spinner } from '../ui/feedback.tsx';
import { Untrusted } from '../ui/text.tsx';
import type { Payment } from './use-payment.ts';
import { toneOf } from './wording.ts';

const WAITS: Partial<Record<Stage, string>> = {
  quoting: 'Waiting for the provider’s quote…',
  ordering:
    'Making sure that the provider has your order. If it has not, the wallet sends it again. Do not pay again.',
};

const STOPPING = 'The order will not be sent again. Asking the provider whether it already has it…';

const OUTCOMES: Partial<Record<Stage, string>> = {
  unknown:
    'The wallet does not know whether this was paid, and is asking the provider. Do not pay again yet.',
  unusable: 'The provider’s quote failed the wallet’s checks, so it cannot be ordered.',
  expired: 'This quote has expired.',
  ordered:
    'The provider has your order. You can close this: while unlocked, the wallet tells you when the payment ends.',
  cancelling: 'You asked to cancel. The provider decides whether it still can.',
  refunding: 'The provider is sending your money back.',
  completed: 'The money has arrived.',
  refunded: 'Your money was sent back.',
  cancelled: 'This payment was cancelled.',
  failed: 'This payment failed.',
  closed:
    'The provider closed this payment without saying whether it succeeded. Ask them before you pay again.',
};

function Outcome({ payment }: { payment: Payment }) {
  const { stage, reason, mismatches, rejected, isOrdered, waitsForUser, paid } = payment;
  const wait = payment.isStopping ? STOPPING : WAITS[stage];
  if (wait) return <Spinner label={wait} />;
  if (waitsForUser)
    return <Notice tone="warning">The provider has your order. Follow its instructions below.</Notice>;
  if (payment.awaitsPayin)
    return <Notice>The provider has your order, and has not yet reported your money.</Notice>;
  if (!OUTCOMES[stage]) return null;
  const causes =
    stage === 'unusable'
      ? [...mismatches, ...rejected]
      : [!isOrdered && paid === 'no' && stage !== 'cancelled' && reason];
  return (
    <Notice tone={toneOf(payment)}>
      {OUTCOMES[stage]} {paid === 'no' && 'Nothing was paid.'}{' '}
      <Untrusted text={causes.filter(Boolean).join(' ').slice(0, 600)} />
    </Notice>
  );
}

function QuoteWarnings({ payment: { quote, promised, twin } }: { payment: Payment }) {
  return (
    <>
      {quote && promised && (
        <Notice tone="warning">
          This quote is worse than the offer, which promised{' '}
          {formatMoney(promised.arrives, quote.payout.currency)} for{' '}
          {formatMoney(promised.total, quote.payin.currency)}.
        </Notice>
      )}
      {twin && (
        <Notice tone="warning">
          {twin.paid === 'yes'
            ? `You sent the same amount to the same place on ${formatDateTime(twin.createdAt)}. This would be a second payment.`
            : `You may have sent the same amount to the same place on ${formatDateTime(twin.createdAt)}: how that ended is not known yet. This could be a second payment.`}
        </Notice>
      )}
    </>
  );
}

/** Where the payment stands, and all that is wrong with it. */
export function PaymentNotices({ payment }: { payment: Payment }) {
  const { stage, problem, rejected, cancelRefusal } = payment;
  const isWaiting = ['info', 'warning'].includes(toneOf(payment));
  return (
    <>
      <Outcome payment={payment} />
      {stage === 'quoted' && <QuoteWarnings payment={payment} />}
      {isWaiting && problem && (
        <Notice tone="warning">
          <Untrusted text={problem} /> The wallet keeps trying.
        </Notice>
      )}
      {cancelRefusal && (
        <Notice tone="warning">
          The order was not cancelled. <Untrusted text={cancelRefusal} />
        </Notice>
      )}
      {stage !== 'unusable' && rejected.length > 0 && (
        <Notice tone="warning">
          A message about this payment failed the wallet’s checks and was left out.{' '}
          <Untrusted text={rejected[0] ?? ''} />
        </Notice>
      )}
    </>
  );
}
