import type { ReactNode } from 'react';
import { Button, ButtonRow } from './button.tsx';
import { Dialog } from './dialog.tsx';
import { ErrorNotice } from './feedback.tsx';
import { Form } from './fields.tsx';

interface FormDialogProps {
  title: string;
  submitLabel: string;
  /** The mutation that `onSubmit` starts. */
  action: { isPending: boolean; error: unknown };
  danger?: boolean;
  disabled?: boolean;
  onSubmit(): void;
  onClose(): void;
  children: ReactNode;
}

export function FormDialog({ title, action, onSubmit, onClose, children, ...submit }: FormDialogProps) {
  return (
    <Dialog title={title} onClose={() => onClose()}>
      <Form onSubmit={onSubmit}>
        {children}
        <ErrorNotice error={action.error} />
        <ButtonRow>
          <Button
            type="submit"
            variant={submit.danger ? 'danger' : 'primary'}
            busy={action.isPending}
            disabled={submit.disabled}
          >
            {submit.submitLabel}
          </Button>
          <Button onClick={() => onClose()}>Cancel</Button>
        </ButtonRow>
      </Form>
    </Dialog>
  );
}
