import { Download, RotateCw } from 'lucide-react';
import { useState } from 'react';
import type { QuoteTerms } from '../../lib/protocols/tbdex/quote.ts';
import { Button, ButtonLink, ButtonRow } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Form } from '../ui/fields.tsx';
import { saveFile } from '../ui/files.ts';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';
import { ConfirmationField } from './confirmation-field.tsx';
import { sendPath } from './prefill.ts';
import { CancellationTerms } from './provider-link.tsx';
import type { Payment } from './use-payment.ts';
import { isDeadEnd, payLabel } from './wording.ts';

function ConfirmOrder({ id, quote }: { id: string; quote: QuoteTerms }) {
  const [secret, setSecret] = useState('');
  const order = useWalletAction('payment.order');
  return (
    <Card>
      <Form onSubmit={() => secret && order.mutate({ id, quoteId: quote.id, secret })}>
        <ConfirmationField value={secret} onChange={setSecret} />
        <ErrorNotice error={order.error} />
        <Button type="submit" variant="primary" disabled={!secret} busy={order.isPending || order.isSuccess}>
          {payLabel(quote)}
        </Button>
      </Form>
    </Card>
  );
}

function CancelButton({ payment }: { payment: Payment }) {
  const { id, isOrdered, cancellation } = payment;
  const [isAsking, setAsking] = useState(false);
  const cancel = useWalletAction('payment.cancel', () => setAsking(false));
  return (
    <>
      <Button busy={cancel.isPending} onClick={() => (isOrdered ? setAsking(true) : cancel.mutate({ id }))}>
        {payment.stage === 'ordering' ? 'Stop if not yet placed' : 'Cancel payment'}
      </Button>
      {isAsking ? (
        <ConfirmDialog
          title="Cancel this payment?"
          confirmLabel="Ask to cancel"
          action={cancel}
          onConfirm={() => cancel.mutate({ id })}
          onClose={() => setAsking(false)}
        >
          The provider decides by its terms. <CancellationTerms cancellation={cancellation} />
        </ConfirmDialog>
      ) : (
        <ErrorNotice error={cancel.error} />
      )}
    </>
  );
}

export function PaymentActions({ payment }: { payment: Payment }) {
  const { id, stage, quote, askedHere } = payment;
  const receipt = useWalletAction('payment.receipt', (text) => saveFile(`receipt-${id}.json`, [text]));
  return (
    <>
      {stage === 'quoted' && quote && askedHere && <ConfirmOrder id={id} quote={quote} />}
      {stage === 'quoted' && !askedHere && (
        <Notice>
          This quote was asked for on another device. Confirm it there, so that it cannot be paid twice.
        </Notice>
      )}
      <ButtonRow>
        {stage === 'quoted' && askedHere && !payment.site && (
          <ButtonLink href={sendPath({ edit: id })}>Edit</ButtonLink>
        )}
        {payment.canCancel && <CancelButton payment={payment} />}
        {isDeadEnd(payment) && (
          <ButtonLink variant="primary" icon={RotateCw} href={sendPath({ again: id })}>
            Get a new quote
          </ButtonLink>
        )}
        {payment.isOrdered && (
          <Button icon={Download} busy={receipt.isPending} onClick={() => receipt.mutate({ id })}>
            Save receipt
          </Button>
        )}
        {['completed', 'refunded'].includes(stage) && (
          <ButtonLink href={sendPath({ again: id })}>Send again</ButtonLink>
        )}
      </ButtonRow>
      <ErrorNotice error={receipt.error} />
    </>
  );
}
