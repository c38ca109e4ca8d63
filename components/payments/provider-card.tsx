import { ArrowDownLeft, ArrowUpRight, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { harmless } from '../../lib/base/text.ts';
import type { ProviderBalances } from '../../lib/features/payments/balances.ts';
import { ButtonLink, ButtonRow, IconButton } from '../ui/button.tsx';
import { ConfirmDialog } from '../ui/dialog.tsx';
import { useWalletAction, useWalletQuery } from '../ui/hooks/wallet.tsx';
import { Card, Details } from '../ui/layout.tsx';
import { Identifier, Untrusted } from '../ui/text.tsx';
import { Holdings } from './holdings.tsx';
import { sendPath } from './prefill.ts';
import { STORED_BALANCE } from './wording.ts';

export function ProviderCard({ balances }: { balances: ProviderBalances }) {
  const { did: pfiDid, name, host } = balances.provider;
  const [isRemoving, setRemoving] = useState(false);
  const remove = useWalletAction('provider.remove');
  const corridors = useWalletQuery('offer.corridors', { pfiDid }).data?.corridors ?? [];
  const pairs = new Set(corridors.map((way) => `${way.payinCurrency} to ${way.payoutCurrency}`));
  const canDeposit = corridors.some(({ payoutKinds }) => payoutKinds.includes(STORED_BALANCE));
  const exits = corridors.filter(
    ({ payinKinds, payoutKinds }) =>
      payinKinds.includes(STORED_BALANCE) && payoutKinds.some((kind) => kind !== STORED_BALANCE),
  );
  const { payinCurrency, payoutCurrency } =
    exits.find((way) => way.payinCurrency === way.payoutCurrency) ?? {};
  return (
    <Card
      title={<Untrusted text={name} />}
      description={host}
      actions={
        <IconButton label={`Remove ${harmless(name)}`} icon={Trash2} onClick={() => setRemoving(true)} />
      }
    >
      <Holdings balances={balances} />
      <ButtonRow>
        <ButtonLink small icon={ArrowUpRight} href={sendPath({ pfiDid })}>
          Send
        </ButtonLink>
        {canDeposit && (
          <ButtonLink small icon={ArrowDownLeft} href={sendPath({ pfiDid, payoutKind: STORED_BALANCE })}>
            Deposit
          </ButtonLink>
        )}
        {exits.length > 0 && (
          <ButtonLink
            small
            href={sendPath({ pfiDid, payinKind: STORED_BALANCE, payinCurrency, payoutCurrency })}
          >
            Withdraw
          </ButtonLink>
        )}
      </ButtonRow>
      <Details>
        {pairs.size > 0 && <Untrusted text={`Offers ${[...pairs].slice(0, 50).join(', ')}.`} />}
        <Identifier value={pfiDid} label="the provider’s DID" />
      </Details>
      {isRemoving && (
        <ConfirmDialog
          title="Remove this provider?"
          confirmLabel="Remove"
          action={remove}
          onConfirm={() => remove.mutate({ pfiDid })}
          onClose={() => setRemoving(false)}
        >
          Money that <Untrusted text={name} /> holds for you stays there, and shows again if you add it back.
          Your activity is kept, and open payments go on.
        </ConfirmDialog>
      )}
    </Card>
  );
}
