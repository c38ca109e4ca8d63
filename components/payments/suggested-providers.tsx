import { useMutation } from '@tanstack/react-query';
import { Landmark } from 'lucide-react';
import { abbreviate } from '../../lib/base/text.ts';
import { Avatar } from '../ui/avatar.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { ErrorNotice } from '../ui/feedback.tsx';
import { useWallet, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, List, ListRow } from '../ui/layout.tsx';
import { Untrusted } from '../ui/text.tsx';

function Suggestion({ pfiDid }: { pfiDid: string }) {
  const { data, error } = useWalletQuery('provider.describe', { pfiDid });
  return (
    <ListRow
      leading={<Avatar name="" icon={Landmark} />}
      title={<Untrusted text={data?.name ?? abbreviate(pfiDid, 40)} />}
      subtitle={<Untrusted text={data?.host ?? error?.message ?? 'Looking it up…'} />}
    />
  );
}

/** The providers that a setup link names. None is added without a click. */
export function SuggestedProviders({ dids, onDone }: { dids: string[]; onDone(): void }) {
  const wallet = useWallet();
  const add = useMutation({
    async mutationFn() {
      const outcomes = await Promise.allSettled(
        dids.map((pfiDid) => wallet.call('provider.add', { pfiDid })),
      );
      for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
    },
    onSuccess: onDone,
  });
  return (
    <Card
      title="Suggested providers"
      description="A link suggests these. Add only those that you trust with your money."
    >
      <List label="Suggested providers">
        {dids.map((pfiDid) => (
          <Suggestion key={pfiDid} pfiDid={pfiDid} />
        ))}
      </List>
      <ErrorNotice error={add.error} />
      <ButtonRow>
        <Button variant="primary" busy={add.isPending} onClick={() => add.mutate()}>
          {dids.length === 1 ? 'Add this provider' : 'Add these providers'}
        </Button>
        <Button onClick={onDone}>Not now</Button>
      </ButtonRow>
    </Card>
  );
}
