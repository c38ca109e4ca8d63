import { useEffect, useState } from 'react';
import { hasCode } from '../../lib/base/errors.ts';
import { PromptFrame } from '../prompts/prompt-frame.tsx';
import type { PromptProps } from '../prompts/prompt-props.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { ConfirmationField } from './confirmation-field.tsx';
import { PaymentNotices } from './payment-notices.tsx';
import { QuoteCard } from './quote-card.tsx';
import { usePayment } from './use-payment.ts';
import { isDeadEnd, payLabel } from './wording.ts';

type Props = PromptProps<'payment'> & { id: string; onNewQuote(): void };

/** The last step of a site's payment. The prompt is answered once the provider has the order. */
export function QuotePrompt({ id, origin, approve, reject, onNewQuote }: Props) {
  const wallet = useWallet();
  const query = usePayment(id);
  const [secret, setSecret] = useState('');
  const { stage, quote, isOrdered } = query.data ?? {};
  const orderable = stage === 'quoted' ? quote : undefined;

  useEffect(() => {
    if (!isOrdered) return;
    approve({}).catch((error: unknown) => {
      // The prompt is answered already, or the wallet has locked or restarted. The order stands either way.
      if (!hasCode(error, 'invalidRequest', 'locked', 'unavailable')) throw error;
    });
  }, [isOrdered, approve]);

  return (
    <PromptFrame
      origin={origin}
      title="Confirm this payment"
      approveLabel={orderable && payLabel(orderable)}
      canApprove={Boolean(secret)}
      onApprove={orderable && (() => wallet.call('payment.order', { id, quoteId: orderable.id, secret }))}
      onReject={reject}
      field={orderable && <ConfirmationField value={secret} onChange={setSecret} />}
    >
      <Loaded query={query}>
        {(payment) => (
          <>
            <div data-dead-end={isDeadEnd(payment)} className="flex flex-col gap-4 empty:hidden">
              <PaymentNotices payment={payment} />
            </div>
            <QuoteCard payment={payment} />
            {!isOrdered && stage !== 'ordering' && (
              <Button variant={orderable ? 'quiet' : 'secondary'} onClick={onNewQuote}>
                {orderable ? 'Choose another offer' : 'Get a new quote'}
              </Button>
            )}
          </>
        )}
      </Loaded>
    </PromptFrame>
  );
}
