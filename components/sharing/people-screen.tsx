import { BookUser, Pencil, Plus, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { abbreviate, harmless } from '../../lib/base/text.ts';
import { nameKey } from '../../lib/protocols/forms/labels.ts';
import { ContactRow } from '../payments/contacts-card.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { EmptyState, ErrorNotice, Loaded } from '../ui/feedback.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow, Page } from '../ui/layout.tsx';
import { CopyButton, Untrusted } from '../ui/text.tsx';
import { NameDialog } from './person.tsx';

function AddressBook({ did }: { did: string }) {
  const people = useWalletQuery('sharing.people', { did });
  const contacts = useWalletQuery('contact.list').data ?? [];
  const forget = useWalletAction('sharing.forgetPerson');
  const [naming, setNaming] = useState<{ person?: string; name?: string }>();
  const add = (
    <Button variant="primary" icon={Plus} onClick={() => setNaming({})}>
      Add a person
    </Button>
  );
  return (
    <Page
      title="People"
      description="Whom you share with, and whom you pay. Only you see these names."
      actions={add}
    >
      <ErrorNotice error={forget.error} />
      <Loaded query={people}>
        {(named) => {
          const all = [...named, ...contacts].sort((a, b) => a.name.localeCompare(b.name));
          if (all.length === 0)
            return (
              <EmptyState icon={BookUser} title="Nobody yet">
                Add someone by their DID, name them on a record’s page, or save them when you pay.
              </EmptyState>
            );
          return [...Map.groupBy(all, ({ name }) => nameKey(name))].map(([key, entries]) => (
            <Card key={key} title={<Untrusted text={entries[0]?.name ?? ''} />}>
              <List label={harmless(entries[0]?.name ?? '')}>
                {entries.map((entry) =>
                  'did' in entry ? (
                    <ListRow
                      key={entry.did}
                      title="Identity"
                      subtitle={<Untrusted text={abbreviate(entry.did, 70)} />}
                      trailing={
                        <>
                          <CopyButton value={entry.did} label="DID" />
                          <IconButton
                            label="Rename"
                            icon={Pencil}
                            onClick={() => setNaming({ person: entry.did, name: entry.name })}
                          />
                          <IconButton
                            label="Forget this name"
                            icon={Trash2}
                            onClick={() => forget.mutate({ did, person: entry.did })}
                          />
                        </>
                      }
                    />
                  ) : (
                    <ContactRow key={entry.id} contact={entry} title="Account" />
                  ),
                )}
              </List>
            </Card>
          ));
        }}
      </Loaded>
      {naming && <NameDialog did={did} {...naming} onClose={() => setNaming(undefined)} />}
    </Page>
  );
}

export function PeopleScreen() {
  return (
    <Loaded query={useWalletQuery('identity.active')}>
      {(identity) =>
        identity ? (
          <AddressBook key={identity.did} did={identity.did} />
        ) : (
          <Page title="People" description="Create an identity first." />
        )
      }
    </Loaded>
  );
}
