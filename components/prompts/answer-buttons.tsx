import { useMutation } from '@tanstack/react-query';
import type { RefObject } from 'react';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useSettled } from './use-settled.ts';

export interface Answers {
  /** Without it there is no Approve button, as in the early steps of a longer flow. Its error is shown. */
  onApprove?(): Promise<unknown>;
  onReject(): Promise<unknown>;
  approveLabel?: string;
  canApprove?: boolean;
}

/** Reject and Approve. Approve is inert for a moment whenever `content` has changed. */
export function AnswerButtons(props: Answers & { content: RefObject<HTMLElement | null> }) {
  const { content, onApprove, onReject, approveLabel = 'Approve', canApprove = true } = props;
  const { settled, isSettledNow } = useSettled(content);
  const approval = useMutation({ mutationFn: async () => onApprove?.() });
  const rejection = useMutation({ mutationFn: onReject });
  return (
    <div data-answers className="flex flex-col gap-3">
      <ErrorNotice error={approval.error ?? rejection.error} />
      <div className="flex gap-3">
        <Button data-reject className="flex-1" onClick={() => rejection.mutate()}>
          Reject
        </Button>
        {onApprove && (
          <Button
            data-approve
            variant="primary"
            className="flex-1 aria-disabled:opacity-50"
            aria-disabled={!settled || !canApprove}
            busy={approval.isPending}
            onClick={() => isSettledNow() && canApprove && approval.mutate()}
          >
            {approveLabel}
          </Button>
        )}
      </div>
    </div>
  );
}
