import { Badge, ErrorNotice, Spinner } from '../ui/feedback.tsx';
import { Details, Facts, Page } from '../ui/layout.tsx';
import { Identifier, Untrusted } from '../ui/text.tsx';
import { InstructionCards } from './instructions-card.tsx';
import { PaymentActions } from './payment-actions.tsx';
import { PaymentNotices } from './payment-notices.tsx';
import { QuoteCard } from './quote-card.tsx';
import { Timeline } from './timeline.tsx';
import { usePayment } from './use-payment.ts';
import { paymentTitle, toneOf } from './wording.ts';

const BACK = { href: '/activity', label: 'Activity' };

/** One exchange, from the wait for its quote to its receipt. */
export function PaymentScreen({ id }: { id: string }) {
  const { data: payment, error, refetch } = usePayment(id);
  if (!payment) {
    return (
      <Page title="Payment" back={BACK}>
        {error ? <ErrorNotice error={error} onRetry={refetch} /> : <Spinner />}
      </Page>
    );
  }
  return (
    <Page
      title={<Untrusted text={paymentTitle(payment)} />}
      back={BACK}
      actions={<Badge tone={toneOf(payment)}>{payment.label}</Badge>}
    >
      <PaymentNotices payment={payment} />
      <InstructionCards instructions={payment.instructions} />
      <QuoteCard payment={payment} />
      <PaymentActions payment={payment} />
      <Timeline events={payment.timeline} />
      <Details>
        <Facts
          items={[
            ['Exchange', <Identifier key="id" value={payment.id} label="the exchange’s id" />],
            ['Provider', <Identifier key="pfi" value={payment.pfiDid} label="the provider’s DID" />],
          ]}
        />
      </Details>
    </Page>
  );
}
