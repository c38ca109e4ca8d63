import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useLocation } from 'wouter';
import { Button, ButtonRow } from '../../ui/button.tsx';
import { ErrorNotice, Spinner } from '../../ui/feedback.tsx';
import { FileField, Form, TextField } from '../../ui/fields.tsx';
import { readQrImage } from '../../ui/files.ts';
import { useWallet } from '../../ui/hooks/wallet.tsx';
import { Card } from '../../ui/layout.tsx';

export function LinkForm({ problem, onRetry }: { problem?: unknown; onRetry?(): void }) {
  const wallet = useWallet();
  const [, navigate] = useLocation();
  const [link, setLink] = useState('');
  const open = useMutation({
    mutationFn: async (given: string | File) =>
      wallet.call('connect.paste', { link: typeof given === 'string' ? given : await readQrImage(given) }),
    onSuccess: (id) => navigate(`/connect?request=${id}`),
  });
  return (
    <Card>
      <Form onSubmit={() => open.mutate(link)}>
        <TextField
          label="Connection link"
          hint="The app shows it, often beside a QR code. You can also paste an image of the code here."
          placeholder="web5://connect?request_uri=…"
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
      <FileField label="Or an image of the QR code" accept="image/*" onFile={open.mutate} />
      {open.isPending && <Spinner label="Reading the link…" />}
      {open.error ? <ErrorNotice error={open.error} /> : <ErrorNotice error={problem} onRetry={onRetry} />}
    </Card>
  );
}
