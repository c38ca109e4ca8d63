import { useState } from 'react';
import type { Identity } from '../../lib/features/identities/types.ts';
import { Notice } from '../ui/feedback.tsx';
import { TextField } from '../ui/fields.tsx';
import { saveFile } from '../ui/files.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';

interface ExportDialogProps {
  identity: Identity;
  onClose(): void;
}

export function ExportDialog({ identity: { did, name }, onClose }: ExportDialogProps) {
  const [password, setPassword] = useState('');
  const exporting = useWalletAction('identity.export', (portableDid) => {
    const stem =
      name
        .match(/[\p{L}\p{N}]+/gu)
        ?.join('-')
        .slice(0, 40) ?? 'my';
    saveFile(`${stem}-identity.json`, [
      JSON.stringify({ ...portableDid, metadata: { ...portableDid.metadata, name } }, null, 2),
    ]);
    onClose();
  });
  return (
    <FormDialog
      title="Export with keys"
      submitLabel="Save the file"
      action={exporting}
      onSubmit={() => exporting.mutate({ did, password })}
      onClose={onClose}
    >
      <Notice tone="warning">
        The file is not encrypted. Whoever has it can act as this identity for good: read its records and
        spend its balances. Give it to no site and no person.
      </Notice>
      <p>It is a PortableDid, which other Web5 software can import. It holds no records.</p>
      <TextField
        label="Password"
        type="password"
        value={password}
        onChange={({ target }) => setPassword(target.value)}
      />
    </FormDialog>
  );
}
