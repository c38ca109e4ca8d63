import { Trash2 } from 'lucide-react';
import { useState } from 'react';
import { harmless } from '../../lib/base/text.ts';
import type { Contact } from '../../lib/features/payments/contacts.ts';
import { describeDetails } from '../../lib/protocols/forms/fields.ts';
import { Avatar } from '../ui/avatar.tsx';
import { ButtonLink, IconButton } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';
import { sendPath } from './prefill.ts';

const describe = ({ currency, details }: Contact): string =>
  [currency, ...describeDetails(undefined, details).map(([, text]) => text)].join(' · ');

/** With `title`, the contact's name stands above it already. */
export function ContactRow({ contact, title }: { contact: Contact; title?: string }) {
  const [isRemoving, setRemoving] = useState(false);
  const remove = useWalletAction('contact.remove', () => setRemoving(false));
  return (
    <ListRow
      leading={!title && <Avatar name={contact.name} />}
      title={title ?? <Untrusted text={contact.name} />}
      subtitle={<Untrusted text={describe(contact)} />}
      trailing={
        <>
          <ButtonLink small href={sendPath({ contact: contact.id })}>
            Pay<span className="sr-only"> {harmless(contact.name)}</span>
          </ButtonLink>
          <IconButton
            label={`Remove ${harmless(contact.name)}`}
            icon={Trash2}
            onClick={() => setRemoving(true)}
          />
          {isRemoving && (
            <ConfirmDialog
              title="Remove this contact?"
              confirmLabel="Remove"
              action={remove}
              onConfirm={() => remove.mutate({ id: contact.id })}
              onClose={() => setRemoving(false)}
            >
              Your payments to <Untrusted text={contact.name} /> stay in your activity.
            </ConfirmDialog>
          )}
        </>
      }
    />
  );
}

export function ContactsCard() {
  const contacts = useWalletQuery('contact.list').data ?? [];
  if (contacts.length === 0) return null;
  return (
    <Card title="Contacts">
      <List label="Contacts">
        {contacts.map((contact) => (
          <ContactRow key={contact.id} contact={contact} />
        ))}
      </List>
    </Card>
  );
}
