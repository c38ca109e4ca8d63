import type { ReactNode } from 'react';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { Form } from '../ui/fields.tsx';

interface FormDialogProps {
  title: string;
  submitLabel: string;
  action: { isPending: boolean; error: unknown };
  onSubmit(): void;
  onClose(): void;
  children: ReactNode;
}

export function FormDialog({ title, submitLabel, action, onSubmit, onClose, children }: FormDialogProps) {
  return (
    <Dialog title={title} onClose={() => onClose()}>
      <Form onSubmit={onSubmit}>
        {children}
        <ErrorNotice error={action.error} />
        <ButtonRow>
          <Button type="submit" variant="primary" busy={action.isPending}>
            {submitLabel}
          </Button>
          <Button onClick={() => onClose()}>Cancel</Button>
        </ButtonRow>
      </Form>
    </Dialog>
  );
}
