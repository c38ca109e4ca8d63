import { useState } from 'react';
import { useLocation } from 'wouter';
import type { Identity } from '../../lib/features/identities/types.ts';
import type { RemovalPreview } from '../../lib/features/recovery/removal.ts';
import type { RemovalScope } from '../../lib/features/recovery/tables.ts';
import { describeStakes } from '../recovery/wording.ts';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { Choice, TextField } from '../ui/fields.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Untrusted } from '../ui/text.tsx';

const SCOPES: Record<RemovalScope, string> = { thisDevice: 'this device', allDevices: 'all devices' };

function onOtherDevices(from: RemovalScope, { reachesOtherDevices }: RemovalPreview): string {
  if (from === 'thisDevice')
    return 'Your other devices keep it. A restore, or “Look again” under Settings, can bring it back.';
  return reachesOtherDevices
    ? 'Each other device removes it when it is next online and unlocked. One with something unsent or a payment under way asks you first. One that runs version 0.1.0 keeps it until it is updated.'
    : 'No backup server connects your devices, so the others keep it until one does.';
}

function consequences(from: RemovalScope, preview: RemovalPreview, { servers }: Identity): string[] {
  const keys = preview.isDerivable
    ? 'Whoever has your recovery phrase can still derive its keys.'
    : 'Your recovery phrase cannot derive its keys.';
  return [
    onOtherDevices(from, preview),
    from === 'allDevices'
      ? `${preview.reachesOtherDevices ? 'Once your backup server has the removal, a restore leaves it out. ' : ''}${keys}`
      : '',
    `${servers.length > 0 ? 'Its backup servers and your' : 'Your'} saved backup files keep what they have. Money that providers hold for it stays with them.`,
    'Apps are disconnected here. One that was given a key of its own can use the backup servers until its permission runs out: disconnect it under Apps first.',
  ].filter(Boolean);
}

export function RemoveDialog({ identity, onClose }: { identity: Identity; onClose(): void }) {
  const { did, name } = identity;
  const [, navigate] = useLocation();
  const [from, setFrom] = useState<RemovalScope>('thisDevice');
  const [password, setPassword] = useState('');
  const [isUnderstood, setUnderstood] = useState(false);
  const remove = useWalletAction('identity.remove', () => navigate('/identities', { replace: true }));
  const { data: preview, error } = useWalletQuery(
    'backup.previewRemoval',
    { did },
    { enabled: !remove.isPending && !remove.isSuccess },
  );
  const stakes = preview && describeStakes(preview);
  return (
    <FormDialog
      title="Remove this identity?"
      submitLabel={`Remove from ${SCOPES[from]}`}
      danger
      action={remove}
      disabled={!isUnderstood}
      onSubmit={() => remove.mutate({ did, password, from })}
      onClose={onClose}
    >
      <fieldset className="flex flex-col gap-2">
        <legend className="mb-2">
          Erase <Untrusted text={name} className="font-medium" />, with its keys, records and credentials:
        </legend>
        {(Object.keys(SCOPES) as RemovalScope[]).map((scope) => (
          <Choice
            key={scope}
            type="radio"
            name="from"
            label={`From ${SCOPES[scope]}`}
            checked={from === scope}
            onChange={() => setFrom(scope)}
          />
        ))}
      </fieldset>
      <ErrorNotice error={error} />
      {preview && (
        <>
          <ul className="flex list-disc flex-col gap-1 pl-5 text-muted">
            {consequences(from, preview, identity).map((text) => (
              <li key={text}>{text}</li>
            ))}
          </ul>
          {stakes && (
            <Notice tone="warning">
              This device has {stakes}.{' '}
              {preview.unsentChanges + preview.undeliveredMessages > 0 && 'What was not sent is lost. '}
              {preview.paymentsUnderWay > 0 &&
                'A payment is not cancelled, and you will not see here how it ends.'}
            </Notice>
          )}
          <Choice
            label="I have exported it, or I accept this"
            checked={isUnderstood}
            onChange={({ target }) => setUnderstood(target.checked)}
          />
        </>
      )}
      <TextField
        label="Password"
        type="password"
        value={password}
        onChange={({ target }) => setPassword(target.value)}
      />
    </FormDialog>
  );
}
