import { useEffect, useRef, useState } from 'react';
import { hasCode } from '../../lib/base/errors.ts';
import { PromptFrame } from '../prompts/prompt-frame.tsx';
import type { PromptProps } from '../prompts/prompt-props.ts';
import { Button } from '../ui/button.tsx';
import { Loaded } from '../ui/feedback.tsx';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { ConfirmationField } from './confirmation-field.tsx';
import { OrderPrompt } from './order-prompt.tsx';
import { PaymentNotices } from './payment-notices.tsx';
import { QuoteCard } from './quote-card.tsx';
import { usePayment } from './use-payment.ts';
import { isDeadEnd, payLabel } from './wording.ts';

type Props = PromptProps<'payment'> & { id: string; onNewQuote(): void };

/** The last step of a site's payment. The prompt is answered once the provider has the order and there is nothing more to read. */
export function QuotePrompt({ id, origin, approve, reject, onNewQuote }: Props) {
  const wallet = useWallet();
  const query = usePayment(id);
  const [secret, setSecret] = useState('');
  const isPaying = useRef(false);
  const [isBackingOut, setBackingOut] = useState(false);
  const { stage, quote, isOrdered, awaitsPayin, waitsForUser, cancelRefusal } = query.data ?? {};
  const isDone =
    !isBackingOut &&
    isOrdered &&
    !awaitsPayin &&
    !waitsForUser &&
    !cancelRefusal &&
    (stage === 'ordered' || stage === 'completed');
  const orderable = stage === 'quoted' ? quote : undefined;

  useEffect(() => {
    if (!isDone) return;
    approve({}).catch((error: unknown) => {
      // The prompt is answered already, or the wallet has locked or restarted. The order stands either way.
      if (!hasCode(error, 'invalidRequest', 'locked', 'unavailable')) throw error;
    });
  }, [isDone, approve]);

  function pay(quoteId: string): Promise<void> {
    isPaying.current = true;
    return wallet.call('payment.order', { id, quoteId, secret }).finally(() => {
      isPaying.current = false;
    });
  }

  /** Just after Pay, the order may get there first. The prompt then stays, to tell what became of it. */
  async function backOut(): Promise<void> {
    if (!isPaying.current) return reject();
    setBackingOut(true);
    await wallet.call('payment.cancel', { id });
    const payment = await wallet.call('payment.get', { id });
    if (!payment.isOrdered && payment.stage !== 'ordering') await reject();
  }

  if (query.data && (isOrdered || stage === 'ordering' || stage === 'unknown')) {
    return (
      <OrderPrompt
        origin={origin}
        payment={query.data}
        onStop={() => setBackingOut(true)}
        onClose={() => approve({})}
      />
    );
  }

  return (
    <PromptFrame
      origin={origin}
      title="Confirm this payment"
      approveLabel={orderable && payLabel(orderable)}
      canApprove={Boolean(secret)}
      onApprove={orderable && (() => pay(orderable.id))}
      onReject={backOut}
      field={orderable && <ConfirmationField value={secret} onChange={setSecret} />}
    >
      <Loaded query={query}>
        {(payment) => (
          <>
            <div data-dead-end={isDeadEnd(payment)} className="flex flex-col gap-4 empty:hidden">
              <PaymentNotices payment={payment} />
            </div>
            <QuoteCard payment={payment} />
            <Button variant={orderable ? 'quiet' : 'secondary'} onClick={onNewQuote}>
              {orderable ? 'Edit this payment' : 'Get a new quote'}
            </Button>
          </>
        )}
      </Loaded>
    </PromptFrame>
  );
}
