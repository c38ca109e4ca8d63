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

export function ContactsCard() {
  const contacts = useWalletQuery('contact.list').data ?? [];
  const [removing, setRemoving] = useState<Contact>();
  const remove = useWalletAction('contact.remove', () => setRemoving(undefined));
  if (contacts.length === 0) return null;
  return (
    <Card title="Contacts">
      <List label="Contacts">
        {contacts.map((contact) => (
          <ListRow
            key={contact.id}
            leading={<Avatar name={contact.name} />}
            title={<Untrusted text={contact.name} />}
            subtitle={<Untrusted text={describe(contact)} />}
            trailing={
              <>
                <ButtonLink small href={sendPath({ contact: contact.id })}>
                  Pay<span className="sr-only"> {harmless(contact.name)}</span>
                </ButtonLink>
                <IconButton
                  label={`Remove ${harmless(contact.name)}`}
                  icon={Trash2}
                  onClick={() => setRemoving(contact)}
                />
              </>
            }
          />
        ))}
      </List>
      {removing && (
        <ConfirmDialog
          title="Remove this contact?"
          confirmLabel="Remove"
          action={remove}
          onConfirm={() => remove.mutate({ id: removing.id })}
          onClose={() => setRemoving(undefined)}
        >
          Your payments to <Untrusted text={removing.name} /> stay in your activity.
        </ConfirmDialog>
      )}
    </Card>
  );
}
