import { useState } from 'react';
import { useLocation } from 'wouter';
import type { Identity } from '../../lib/features/identities/types.ts';
import { Notice } from '../ui/feedback.tsx';
import { Choice, TextField } from '../ui/fields.tsx';
import { saveFile } from '../ui/files.ts';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';

interface LeaveDialogProps {
  identity: Identity;
  onClose(): void;
}

function PasswordField({ value, onChange }: { value: string; onChange(password: string): void }) {
  return (
    <TextField
      label="Password"
      type="password"
      value={value}
      onChange={({ target }) => onChange(target.value)}
    />
  );
}

export function ExportDialog({ identity: { did, name }, onClose }: LeaveDialogProps) {
  const [password, setPassword] = useState('');
  const exporting = useWalletAction('identity.export', (portableDid) => {
    const stem =
      name
        .match(/[\p{L}\p{N}]+/gu)
        ?.join('-')
        .slice(0, 40) ?? 'my';
    saveFile(`${stem}-identity.json`, [JSON.stringify(portableDid, null, 2)]);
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
      <PasswordField value={password} onChange={setPassword} />
    </FormDialog>
  );
}

export function RemoveDialog({ identity: { did, name, servers }, onClose }: LeaveDialogProps) {
  const [, navigate] = useLocation();
  const [password, setPassword] = useState('');
  const [isUnderstood, setUnderstood] = useState(false);
  const remove = useWalletAction('identity.remove', () => navigate('/identities', { replace: true }));
  return (
    <FormDialog
      title="Remove this identity?"
      submitLabel="Remove for good"
      danger
      action={remove}
      disabled={!isUnderstood}
      onSubmit={() => remove.mutate({ did, password })}
      onClose={onClose}
    >
      <p>
        <Untrusted text={name} className="font-medium" /> and its keys leave the wallet on all your devices.
        You lose its records, credentials and connected apps, and any money that providers hold for it.
        {servers.length > 0 && ' Its backup servers keep what they have.'}
      </p>
      <Notice tone="warning">
        Your recovery phrase will not bring it back. To keep a way back, export it first.
      </Notice>
      <Choice
        label="I have exported it, or I will never need it"
        checked={isUnderstood}
        onChange={({ target }) => setUnderstood(target.checked)}
      />
      <PasswordField value={password} onChange={setPassword} />
    </FormDialog>
  );
}
