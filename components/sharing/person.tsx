import { useState } from 'react';
import { abbreviate } from '../../lib/base/text.ts';
import { TextField } from '../ui/fields.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Identifier, Untrusted } from '../ui/text.tsx';

interface PersonProps {
  /** The identity whose address book it is. */
  did: string;
  person: string;
}

const useName = ({ did, person }: PersonProps): string | undefined =>
  useWalletQuery('sharing.people', { did }).data?.find((entry) => entry.did === person)?.name;

/** Without `person`, it asks for the DID too. */
export function NameDialog({
  did,
  person,
  name: given = '',
  onClose,
}: {
  did: string;
  person?: string;
  name?: string;
  onClose(): void;
}) {
  const [name, setName] = useState(given);
  const [typedDid, setTypedDid] = useState('');
  const action = useWalletAction('sharing.namePerson', onClose);
  return (
    <FormDialog
      title={person ? 'Name this person' : 'Add a person'}
      submitLabel="Save"
      action={action}
      disabled={!name.trim()}
      onSubmit={() => action.mutate({ did, person: person ?? typedDid, name })}
      onClose={onClose}
    >
      <TextField
        label="Name"
        hint="Only you see it. The name of a payment contact puts the two together."
        maxLength={100}
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      {person ? (
        <Identifier value={person} label="their DID" />
      ) : (
        <TextField label="Their DID" value={typedDid} onChange={({ target }) => setTypedDid(target.value)} />
      )}
    </FormDialog>
  );
}

export function PersonName(props: PersonProps) {
  return <Untrusted text={useName(props) ?? abbreviate(props.person, 22)} />;
}

/** The user's name for someone, or else their DID. A click names them. */
export function Person(props: PersonProps) {
  const [isNaming, setNaming] = useState(false);
  const name = useName(props);
  return (
    <>
      <button
        type="button"
        title="Name this person"
        className="rounded font-medium text-accent underline decoration-dotted"
        onClick={() => setNaming(true)}
      >
        <PersonName {...props} />
      </button>
      {isNaming && <NameDialog {...props} name={name} onClose={() => setNaming(false)} />}
    </>
  );
}

export function People({ did, people }: { did: string; people: string[] }) {
  return people.map((person, at) => (
    <span key={person}>
      {at > 0 && ', '}
      <Person did={did} person={person} />
    </span>
  ));
}
