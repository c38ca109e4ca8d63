import { useMutation } from '@tanstack/react-query';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { InstructionCards } from './instructions-card.tsx';
import { PaymentNotices } from './payment-notices.tsx';
import { QuoteCard } from './quote-card.tsx';
import type { Payment } from './use-payment.ts';

interface OrderPromptProps {
  origin: string;
  payment: Payment;
  /** Called as the user tries to stop the order. */
  onStop(): void;
  onClose(): Promise<void>;
}

/** A site's prompt once the user has pressed Pay. It has no Reject, which could no longer keep its word. */
export function OrderPrompt({ origin, payment, onStop, onClose }: OrderPromptProps) {
  const { id, stage, label, isOrdered, canCancel } = payment;
  const stop = useWalletAction('payment.cancel');
  const closing = useMutation({ mutationFn: onClose });
  const canStop = stage === 'ordering' && canCancel;
  return (
    <main className="mx-auto flex min-h-screen max-w-lg flex-col">
      <div className="flex flex-1 flex-col gap-4 p-5 text-sm">
        <p className="text-muted">
          Payment asked for by{' '}
          <span data-origin className="font-semibold text-ink">
            {origin}
          </span>
        </p>
        <h1 className="font-semibold text-lg">{label}</h1>
        <PaymentNotices payment={payment} />
        <InstructionCards instructions={payment.instructions} />
        <QuoteCard payment={payment} />
      </div>
      <footer className="sticky bottom-0 flex flex-col gap-3 border-line border-t bg-surface px-5 py-3">
        <ErrorNotice error={stop.error ?? closing.error} />
        <p className="text-muted text-xs">You will find all this in the wallet, under Activity.</p>
        <div className="flex gap-3">
          {canStop && (
            <Button
              className="flex-1"
              busy={stop.isPending}
              onClick={() => {
                onStop();
                stop.mutate({ id });
              }}
            >
              Stop if not yet placed
            </Button>
          )}
          <Button
            data-next-step={isOrdered}
            variant="primary"
            className="flex-1"
            onClick={() => closing.mutate()}
          >
            {canStop ? 'Close and keep paying' : 'Close'}
          </Button>
        </div>
      </footer>
    </main>
  );
}
