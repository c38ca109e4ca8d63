import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useLocation } from 'wouter';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice, Spinner } from '../ui/feedback.tsx';
import { FileField, Form, TextField } from '../ui/fields.tsx';
import { readQrImage } from '../ui/files.ts';
import { useWallet } from '../ui/hooks/wallet.tsx';
import { Card } from '../ui/layout.tsx';

interface LinkFormProps {
  label: string;
  hint: string;
  placeholder: string;
  problem?: unknown;
  onRetry?(): void;
}

/** Takes any kind of link, as text or as the image of a QR code, and goes to that kind's screen. */
export function LinkForm({ problem, onRetry, ...wording }: LinkFormProps) {
  const wallet = useWallet();
  const [, navigate] = useLocation();
  const [link, setLink] = useState('');
  const open = useMutation({
    mutationFn: async (given: string | File) =>
      wallet.call('link.open', { link: typeof given === 'string' ? given : await readQrImage(given) }),
    onSuccess: (route) => navigate(route),
  });
  return (
    <Card>
      <Form onSubmit={() => open.mutate(link)}>
        <TextField
          {...wording}
          value={link}
          onChange={({ target }) => setLink(target.value)}
          onPaste={({ clipboardData }) => clipboardData.files[0] && open.mutate(clipboardData.files[0])}
        />
        <ButtonRow>
          <Button type="submit" variant="primary" disabled={link.trim() === '' || open.isPending}>
            Continue
          </Button>
        </ButtonRow>
      </Form>
      <FileField label="Or an image of the QR code" takes="image" onFile={open.mutate} />
      {open.isPending && <Spinner label="Reading the link…" />}
      {open.error ? <ErrorNotice error={open.error} /> : <ErrorNotice error={problem} onRetry={onRetry} />}
    </Card>
  );
}
