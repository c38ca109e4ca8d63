import { useState } from 'react';
import { formatCount } from '../../lib/common/format.ts';
import type { FormValues } from '../../lib/forms/fields.ts';
import { type PayoutMethod, prefillPayout } from '../../lib/forms/money-address.ts';
import type { NamedRecipient } from '../../lib/holder/names.ts';
import { useWalletAction } from '../hooks/wallet.tsx';
import { Button } from '../ui/button.tsx';
import { ErrorNotice, Notice } from '../ui/feedback.tsx';
import { TextField } from '../ui/fields.tsx';
import { Untrusted } from '../ui/text.tsx';

interface PayByNameProps {
  /** The payout's currency and methods. */
  currency: string;
  methods: PayoutMethod[];
  onPick(payout: { kind: string; values: FormValues; name: string }): void;
}

function payoutsFor({ name, addresses }: NamedRecipient, { currency, methods }: PayByNameProps) {
  return addresses
    .filter((address) => address.currency === currency.toUpperCase())
    .flatMap((address) =>
      methods.flatMap((method) => {
        const values = prefillPayout(address, method);
        return values ? [{ name, kind: method.kind, values, account: address.parts.join(' ') }] : [];
      }),
    );
}

function Found({ recipient, ...props }: PayByNameProps & { recipient: NamedRecipient }) {
  const payouts = payoutsFor(recipient, props);
  const name = <Untrusted text={recipient.name} className="font-medium" />;
  if (payouts.length === 0) {
    const held = recipient.addresses.map(({ currency, protocol }) => `${currency} (${protocol})`).join(', ');
    return (
      <Notice tone="warning">
        {name} has no address that this offer can pay.{held && <Untrusted text={` They take ${held}.`} />}
      </Notice>
    );
  }
  if (payouts.length === 1) return <Notice tone="success">Found {name}. Check the details below.</Notice>;
  return (
    <div className="flex flex-col items-start gap-2 text-sm">
      <p role="status">
        {name} can be paid in {formatCount(payouts.length, 'way')}. Choose one:
      </p>
      {payouts.map((payout) => (
        <Button
          key={payout.kind + payout.account}
          small
          className="max-w-full"
          onClick={() => props.onPick(payout)}
        >
          <Untrusted text={`${payout.kind}: ${payout.account}`} className="min-w-0 truncate" />
        </Button>
      ))}
    </div>
  );
}

/** Looks up `handle@domain` and fills in the payout. It is no `<form>`, so it may stand inside one. */
export function PayByName(props: PayByNameProps) {
  const [name, setName] = useState('');
  const lookUp = useWalletAction('credential.lookUpName');

  function search(): void {
    // Given here, the callback is dropped once the name changes, so a late answer fills in nothing.
    const onSuccess = (recipient: NamedRecipient): void => {
      const [only, ...others] = payoutsFor(recipient, props);
      if (only && others.length === 0) props.onPick(only);
    };
    lookUp.mutate({ name }, { onSuccess });
  }

  return (
    <div className="flex min-w-0 flex-col gap-2">
      <div className="grid grid-cols-[minmax(0,1fr)_auto] items-start gap-2">
        <TextField
          label="Pay by name"
          placeholder="name@example.org"
          hint="Optional. It fills in the recipient's details."
          value={name}
          onChange={({ target }) => {
            setName(target.value);
            lookUp.reset();
          }}
          onKeyDown={(event) => {
            if (event.key !== 'Enter') return;
            event.preventDefault();
            search();
          }}
        />
        <Button className="mt-6.5" busy={lookUp.isPending} disabled={!name.trim()} onClick={search}>
          Look up
        </Button>
      </div>
      <ErrorNotice error={lookUp.error} />
      {lookUp.data && <Found recipient={lookUp.data} {...props} />}
    </div>
  );
}
