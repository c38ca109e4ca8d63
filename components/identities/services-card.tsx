import { Pencil, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { harmless } from '../../lib/base/text.ts';
import type { IdentityDetails } from '../../lib/features/identities/details.ts';
import type { Service } from '../../lib/protocols/did/types.ts';
import { Button, ButtonLink, IconButton } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { TextArea, TextField } from '../ui/fields.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';

const nameOf = ({ id }: Service): string => id.slice(id.indexOf('#') + 1);
const typeOf = ({ type }: Service): string => [type].flat().join(' ');
const endpointsOf = ({ serviceEndpoint }: Service): string[] =>
  [serviceEndpoint ?? []].flat().map((item) => (typeof item === 'string' ? item : JSON.stringify(item)));

function ServiceDialog({ did, service, onClose }: { did: string; service?: Service; onClose(): void }) {
  const [name, setName] = useState(service ? nameOf(service) : '');
  const [type, setType] = useState(service ? typeOf(service) : '');
  const [addresses, setAddresses] = useState(service ? endpointsOf(service).join('\n') : '');
  const save = useWalletAction('identity.setService', onClose);
  // A comma inside an address is part of it.
  const endpoints = addresses.split(/[,;]?(?:\s+|$)/);
  return (
    <FormDialog
      title={service ? 'Edit service' : 'Add a service'}
      submitLabel="Save"
      action={save}
      onSubmit={() => save.mutate({ did, name, type, endpoints, replace: service !== undefined })}
      onClose={onClose}
    >
      <TextField
        label="Name"
        placeholder="website"
        readOnly={service !== undefined}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <TextField
        label="Type"
        placeholder="LinkedDomains"
        value={type}
        onChange={({ target }) => setType(target.value)}
      />
      <TextArea
        label="Addresses"
        hint="One a line. Anyone can read them, and can link identities that list the same one."
        placeholder="https://example.org"
        rows={3}
        value={addresses}
        onChange={({ target }) => setAddresses(target.value)}
      />
    </FormDialog>
  );
}

function ServiceRow({ identity, service }: { identity: IdentityDetails; service: Service }) {
  const { did, isEditable } = identity;
  const [dialog, setDialog] = useState<'edit' | 'remove'>();
  const close = (): void => setDialog(undefined);
  const remove = useWalletAction('identity.removeService', close);
  const name = harmless(nameOf(service));
  const buttons = (
    <>
      <IconButton label={`Edit ${name}`} icon={Pencil} onClick={() => setDialog('edit')} />
      <IconButton label={`Remove ${name}`} icon={Trash2} onClick={() => setDialog('remove')} />
      {dialog === 'edit' && <ServiceDialog did={did} service={service} onClose={close} />}
      {dialog === 'remove' && (
        <ConfirmDialog
          title="Remove this service?"
          confirmLabel="Remove service"
          action={remove}
          onConfirm={() => remove.mutate({ did, id: service.id })}
          onClose={close}
        >
          Others will no longer find <Untrusted text={name} /> through this identity.
        </ConfirmDialog>
      )}
    </>
  );
  return (
    <ListRow
      title={<Untrusted text={`${name} (${typeOf(service)})`} />}
      subtitle={<Untrusted text={endpointsOf(service).join(', ')} />}
      trailing={isEditable && buttons}
    />
  );
}

export function ServicesCard({ identity }: { identity: IdentityDetails }) {
  const [isAdding, setAdding] = useState(false);
  const services = (identity.document.service ?? []).filter(
    (service) => !typeOf(service).includes('DecentralizedWebNode'),
  );
  const add = (
    <Button small icon={Plus} onClick={() => setAdding(true)}>
      Add service
    </Button>
  );
  return (
    <Card
      title="Services"
      description="Where this identity can be reached."
      actions={identity.isEditable && add}
    >
      <List label="Services">
        <ListRow
          title="Backup servers"
          subtitle={
            <Untrusted text={identity.servers.join(', ') || 'None: its records are on this device only.'} />
          }
          trailing={
            <ButtonLink href="/servers" variant="quiet" small>
              Manage
            </ButtonLink>
          }
        />
        {services.map((service) => (
          <ServiceRow key={service.id} identity={identity} service={service} />
        ))}
      </List>
      {isAdding && <ServiceDialog did={identity.did} onClose={() => setAdding(false)} />}
    </Card>
  );
}
