import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { explain } from '../../lib/base/errors.ts';
import { FileField, TextField } from '../ui/fields.tsx';
import { readQrImage } from '../ui/files.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';

export function AddProviderDialog({ onClose }: { onClose(): void }) {
  const [pfiDid, setPfiDid] = useState('');
  const [name, setName] = useState('');
  const add = useWalletAction('provider.add', onClose);
  const scan = useMutation({ mutationFn: readQrImage, onSuccess: setPfiDid });
  return (
    <FormDialog
      title="Add a provider"
      submitLabel="Add"
      action={add}
      disabled={scan.isPending}
      onSubmit={() => add.mutate({ pfiDid, name })}
      onClose={onClose}
    >
      <TextField
        label="Provider’s DID"
        hint="The provider publishes it. Add only one that you trust with your money."
        placeholder="did:dht:…"
        value={pfiDid}
        onChange={({ target }) => setPfiDid(target.value)}
      />
      <FileField
        label="Or an image of its QR code"
        takes="image"
        error={scan.error ? explain(scan.error) : undefined}
        onFile={scan.mutate}
      />
      <TextField
        label="Name (optional)"
        hint="Without one, the wallet uses what the provider calls itself."
        maxLength={60}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
    </FormDialog>
  );
}
