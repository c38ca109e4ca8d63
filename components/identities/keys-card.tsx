import { KeyRound, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { Curve } from '../../lib/base/crypto/jwk.ts';
import { abbreviate, harmless } from '../../lib/base/text.ts';
import type { IdentityDetails, KeyDetails } from '../../lib/features/identities/details.ts';
import type { Purpose } from '../../lib/protocols/did/types.ts';
import { describeRecoverability } from '../recovery/wording.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { Badge, Notice } from '../ui/feedback.tsx';
import { Choice } from '../ui/fields.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { CurveSelect } from './curve-select.tsx';
import { P256_WARNING, PURPOSES } from './wording.ts';

function AddKeyDialog({ identity, onClose }: { identity: IdentityDetails; onClose(): void }) {
  const { did, derivationIndex } = identity;
  const [curve, setCurve] = useState<Curve>('Ed25519');
  const [purposes, setPurposes] = useState<Purpose[]>(['authentication', 'assertionMethod']);
  const [isAccepted, setAccepted] = useState(false);
  const add = useWalletAction('identity.addKey', onClose);
  const stopsBackups = curve === 'P-256' && did.startsWith('did:dht:');
  return (
    <FormDialog
      title="Add a key"
      submitLabel="Add key"
      action={add}
      disabled={stopsBackups && !isAccepted}
      onSubmit={() => add.mutate({ did, curve, purposes })}
      onClose={onClose}
    >
      <CurveSelect value={curve} onChange={setCurve} />
      <fieldset className="flex flex-col gap-2">
        <legend className="mb-2 font-medium">What it is for</legend>
        {(Object.keys(PURPOSES) as Purpose[]).map((purpose) => (
          <Choice
            key={purpose}
            label={PURPOSES[purpose]}
            checked={purposes.includes(purpose)}
            onChange={({ target }) =>
              setPurposes(
                target.checked ? [...purposes, purpose] : purposes.filter((other) => other !== purpose),
              )
            }
          />
        ))}
      </fieldset>
      {stopsBackups && (
        <>
          <Notice tone="warning">
            {P256_WARNING}
            {derivationIndex === 0 &&
              ' Your phrase could then not bring back your records or other identities.'}
          </Notice>
          <Choice
            label="Add it, and stop backing up this identity"
            checked={isAccepted}
            onChange={({ target }) => setAccepted(target.checked)}
          />
        </>
      )}
    </FormDialog>
  );
}

function KeyRow({ did, details }: { did: string; details: KeyDetails }) {
  const { name, curve, purposes, isHeld, isRemovable } = details;
  const [isRemoving, setRemoving] = useState(false);
  const close = (): void => setRemoving(false);
  const remove = useWalletAction('identity.removeKey', close);
  const title = harmless(`${curve} key #${abbreviate(name, 16)}`);
  return (
    <ListRow
      leading={<Avatar name={name} icon={KeyRound} />}
      title={<Untrusted text={title} />}
      subtitle={purposes.map((purpose) => PURPOSES[purpose]).join(', ') || 'No stated purpose'}
      trailing={
        <>
          {!isHeld && <Badge>Held elsewhere</Badge>}
          {isRemovable && (
            <IconButton label={`Remove ${title}`} icon={Trash2} onClick={() => setRemoving(true)} />
          )}
          {isRemoving && (
            <ConfirmDialog
              title="Remove this key?"
              confirmLabel="Remove key"
              action={remove}
              onConfirm={() => remove.mutate({ did, id: name })}
              onClose={close}
            >
              Nobody will be able to check what was signed with it, and it cannot be put back.
            </ConfirmDialog>
          )}
        </>
      }
    />
  );
}

export function KeysCard({ identity }: { identity: IdentityDetails }) {
  const [isAdding, setAdding] = useState(false);
  const { data: recoverability } = useWalletQuery('backup.recoverability', { did: identity.did });
  const add = (
    <Button small icon={Plus} onClick={() => setAdding(true)}>
      Add key
    </Button>
  );
  return (
    <Card
      title="Keys"
      description={recoverability && describeRecoverability(recoverability)}
      actions={identity.isEditable && add}
    >
      <List label="Keys">
        {identity.keys.map((details) => (
          <KeyRow key={details.name} did={identity.did} details={details} />
        ))}
      </List>
      {isAdding && <AddKeyDialog identity={identity} onClose={() => setAdding(false)} />}
    </Card>
  );
}
