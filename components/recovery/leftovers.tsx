import { useState } from 'react';
import { formatCount } from '../../lib/base/format.ts';
import type { Leftover } from '../../lib/features/recovery/leftovers.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { FormDialog } from '../ui/form-dialog.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Details, List, ListRow } from '../ui/layout.tsx';
import { Identifier } from '../ui/text.tsx';

function EraseDialog({ leftover, onClose }: { leftover: Leftover; onClose(): void }) {
  const erase = useWalletAction('leftover.erase', onClose);
  return (
    <FormDialog
      title="Erase this data?"
      submitLabel="Erase from this browser"
      danger
      action={erase}
      onSubmit={() => erase.mutate({ did: leftover.did })}
      onClose={onClose}
    >
      <p>
        All that this browser still holds of that identity goes, and no later backup file has it. Backup
        servers, your other devices and the files that you have already saved keep what they have.
      </p>
      <Notice tone="warning">
        This may be the only copy. To read it again, cancel and import the identity from its file.
      </Notice>
      <Details>
        <Identifier value={leftover.did} label="DID" />
      </Details>
    </FormDialog>
  );
}

/** Shown only while there is something to erase. */
export function Leftovers() {
  const { data: leftovers, error } = useWalletQuery('leftover.list');
  const [chosen, setChosen] = useState<Leftover>();
  if (!leftovers?.length) return <ErrorNotice error={error} />;
  return (
    <Card
      title="Data of removed identities"
      description="An earlier version of the wallet left this behind. It goes into every backup file until you erase it."
    >
      <List label="Data of removed identities">
        {leftovers.map((leftover) => (
          <ListRow
            key={leftover.did}
            title={`The identity that ends in ${leftover.did.slice(-8)}`}
            subtitle={formatCount(leftover.itemCount, 'stored item', 'stored items')}
            trailing={
              <Button small onClick={() => setChosen(leftover)}>
                Erase
              </Button>
            }
          />
        ))}
      </List>
      {chosen && <EraseDialog leftover={chosen} onClose={() => setChosen(undefined)} />}
    </Card>
  );
}

export function LeftoversNotice() {
  if (!useWalletQuery('leftover.list').data?.length) return null;
  const review = (
    <ButtonLink small href="/settings">
      Review
    </ButtonLink>
  );
  return <Notice action={review}>This browser still holds data of an identity that you removed.</Notice>;
}
