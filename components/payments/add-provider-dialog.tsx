import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useWalletAction } from '../hooks/wallet.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { FileField, Form, TextField } from '../ui/fields.tsx';
import { readQrImage } from '../ui/files.ts';

export function AddProviderDialog({ onClose }: { onClose(): void }) {
  const [pfiDid, setPfiDid] = useState('');
  const [name, setName] = useState('');
  const add = useWalletAction('provider.add', onClose);
  const scan = useMutation({ mutationFn: readQrImage, onSuccess: setPfiDid });
  return (
    <Dialog title="Add a provider" onClose={onClose}>
      <Form onSubmit={() => add.mutate({ pfiDid, name })}>
        <TextField
          label="Provider’s DID"
          hint="The provider publishes it. Add only one that you trust with your money."
          placeholder="did:dht:…"
          value={pfiDid}
          onChange={({ target }) => setPfiDid(target.value)}
        />
        <FileField
          label="Or an image of its QR code"
          accept="image/*"
          error={scan.error?.message}
          onFile={scan.mutate}
        />
        <TextField
          label="Name (optional)"
          hint="Without one, the wallet uses what the provider calls itself."
          maxLength={60}
          value={name}
          onChange={({ target }) => setName(target.value)}
        />
        <ErrorNotice error={add.error} />
        <ButtonRow>
          <Button type="submit" variant="primary" busy={add.isPending || scan.isPending}>
            Add
          </Button>
          <Button onClick={onClose}>Cancel</Button>
        </ButtonRow>
      </Form>
    </Dialog>
  );
}
