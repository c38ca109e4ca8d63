import { X } from 'lucide-react';
import { type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { Button, ButtonRow, IconButton } from './button.tsx';
import { ErrorNotice } from './feedback.tsx';

interface DialogProps {
  title: ReactNode;
  onClose(): void;
  children: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. */
export function Dialog({ title, onClose, children }: DialogProps) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useLayoutEffect(() => {
    const opener = document.activeElement;
    dialog.current?.showModal();
    dialog.current?.querySelector<HTMLElement>('input, textarea, select')?.focus();
    return () => queueMicrotask(() => opener instanceof HTMLElement && opener.focus());
  }, []);
  return (
    <dialog
      ref={dialog}
      aria-labelledby={titleId}
      onClose={(event) => event.target === dialog.current && onClose()}
      className="m-auto w-[min(32rem,calc(100vw-1.5rem))] max-w-none rounded-card border border-line bg-surface p-5 text-ink shadow-xl backdrop:bg-black/50"
    >
      <div className="mb-4 flex items-start justify-between gap-3">
        <h2 id={titleId} className="min-w-0 font-semibold text-lg">
          {title}
        </h2>
        <IconButton label="Close" icon={X} onClick={onClose} />
      </div>
      <div className="flex flex-col gap-4 text-sm">{children}</div>
    </dialog>
  );
}

/** Asks before something that cannot be undone. `action` is the mutation that does it. */
export function ConfirmDialog({
  confirmLabel,
  onConfirm,
  action,
  children,
  ...dialog
}: DialogProps & {
  confirmLabel: string;
  onConfirm(): void;
  action: { isPending: boolean; error: unknown };
}) {
  return (
    <Dialog {...dialog}>
      <div>{children}</div>
      <ErrorNotice error={action.error} />
      <ButtonRow>
        <Button variant="danger" busy={action.isPending} onClick={onConfirm}>
          {confirmLabel}
        </Button>
        <Button onClick={dialog.onClose}>Cancel</Button>
      </ButtonRow>
    </Dialog>
  );
}
