import { useMutation } from '@tanstack/react-query';
import { Globe } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { Button } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { Untrusted } from '../ui/text.tsx';
import { useSettled } from './use-settled.ts';

interface PromptFrameProps {
  origin: string;
  /** The name that the site gives itself. */
  siteName?: string;
  title: ReactNode;
  /** Without it there is no Approve button, as in the early steps of a longer flow. Its error is shown. */
  onApprove?(): Promise<unknown>;
  onReject(): Promise<unknown>;
  approveLabel?: string;
  canApprove?: boolean;
  /** Any change here makes Approve inert for a moment, except within `<time>` or `role="timer"`. */
  children?: ReactNode;
}

/** Who asks, what for, and the two answers. */
export function PromptFrame(props: PromptFrameProps) {
  const { origin, siteName, title, onApprove, onReject, approveLabel = 'Approve', canApprove = true } = props;
  const content = useRef<HTMLDivElement>(null);
  const { settled, isSettledNow } = useSettled(content);
  const approval = useMutation({ mutationFn: async () => onApprove?.() });
  const rejection = useMutation({ mutationFn: onReject });
  return (
    <main className="mx-auto flex min-h-screen max-w-lg flex-col">
      <header className="border-line border-b bg-surface px-5 py-4">
        <p className="flex items-center gap-1.5 text-muted text-xs">
          <Globe aria-hidden className="size-3.5" />
          Request from
        </p>
        <p data-origin className="font-semibold text-xl tracking-tight">
          {origin}
        </p>
        {siteName && (
          <p className="mt-1 line-clamp-2 text-muted text-sm">
            It calls itself “<Untrusted text={siteName} />”
          </p>
        )}
      </header>
      <div ref={content} className="flex flex-1 flex-col gap-4 p-5 text-sm">
        <h1 className="font-semibold text-lg">{title}</h1>
        {props.children}
      </div>
      <footer className="sticky bottom-0 flex flex-col gap-3 border-line border-t bg-surface px-5 py-3">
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
      </footer>
    </main>
  );
}
