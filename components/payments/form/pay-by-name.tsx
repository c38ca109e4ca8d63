import { useEffect, useEffectEvent, useState } from 'react';
import { formatCount } from '../../../lib/base/format.ts';
import type { NamedRecipient } from '../../../lib/features/credentials/names.ts';
import {
  type FormValues,
  formFields,
  leafFields,
  valueAt,
  withValueAt,
} from '../../../lib/protocols/forms/fields.ts';
import { type PayoutMethod, prefillPayout } from '../../../lib/protocols/forms/money-address.ts';
import { Button } from '../../ui/button.tsx';
import { ErrorNotice, Notice } from '../../ui/feedback.tsx';
import { TextField } from '../../ui/fields.tsx';
import { useWalletAction } from '../../ui/hooks/wallet.tsx';
import { Untrusted } from '../../ui/text.tsx';

interface PayByNameProps {
  /** The payout's currency and method. */
  currency: string;
  method: PayoutMethod;
  values: FormValues;
  /** `name` is whose details the values now are. */
  onChange(values: FormValues, name?: string): void;
}

/** One of the recipient's accounts, as the fields that it fills in. */
interface Account {
  label: string;
  entries: { path: string[]; value: unknown }[];
}

function accountsOf({ addresses }: NamedRecipient, { currency, method }: PayByNameProps): Account[] {
  const fields = leafFields(formFields(method.requiredPaymentDetails));
  return addresses.flatMap((address) => {
    const filled = address.currency === currency.toUpperCase() && prefillPayout(address, method);
    if (!filled) return [];
    const entries = fields.map(({ path }) => ({ path, value: valueAt(filled, path) }));
    return { label: address.parts.join(' '), entries: entries.filter(({ value }) => value !== undefined) };
  });
}

const withEntries = (values: FormValues, entries: Account['entries']): FormValues =>
  entries.reduce((all, { path, value }) => withValueAt(all, path, value), values);

function Found(props: {
  recipient: NamedRecipient;
  accounts: Account[];
  isFilledIn: boolean;
  onPick(account: Account): void;
}) {
  const { recipient, accounts, isFilledIn, onPick } = props;
  const name = <Untrusted text={recipient.name} className="font-medium" />;
  if (isFilledIn) return <Notice tone="success">Found {name}. Check the details below.</Notice>;
  if (accounts.length === 0) {
    const held = recipient.addresses.map(({ currency, protocol }) => `${currency} (${protocol})`).join(', ');
    return (
      <Notice tone="warning">
        {name} has no address that this offer can pay.{held && <Untrusted text={` They take ${held}.`} />}
      </Notice>
    );
  }
  return (
    <div className="flex flex-col items-start gap-2 text-sm">
      <p role="status">
        {name} has {formatCount(accounts.length, 'account')} that this offer can pay. Choose to fill it in:
      </p>
      {accounts.map((account) => (
        <Button key={account.label} small className="max-w-full" onClick={() => onPick(account)}>
          <Untrusted text={account.label} className="min-w-0 truncate" />
        </Button>
      ))}
    </div>
  );
}

/** Looks up `handle@domain` and fills in the payout. It is no `<form>`, so it may stand inside one. */
export function PayByName(props: PayByNameProps) {
  const { values, onChange } = props;
  const [name, setName] = useState('');
  const lookUp = useWalletAction('credential.lookUpName');
  const recipient = lookUp.data;
  const accounts = recipient ? accountsOf(recipient, props) : [];
  const filledIn = accounts.find(({ entries }) =>
    entries.every(({ path, value }) => valueAt(values, path) === value),
  );

  const pick = ({ entries }: Account): void => onChange(withEntries(values, entries), recipient?.name);
  const pickTheOnlyOne = useEffectEvent(() => {
    if (accounts[0] && accounts.length === 1) pick(accounts[0]);
  });
  useEffect(() => {
    if (recipient) pickTheOnlyOne();
  }, [recipient]);

  // One person's account must not stay in the form under another's name, or under a failed look-up.
  function forget(): void {
    const blanks = filledIn?.entries.map(({ path }) => ({ path, value: undefined }));
    if (blanks) onChange(withEntries(values, blanks));
    lookUp.reset();
  }

  function search(): void {
    forget();
    lookUp.mutate({ name });
  }

  return (
    <div className="flex min-w-0 flex-col gap-2">
      <div className="grid grid-cols-[minmax(0,1fr)_auto] items-start gap-2">
        <TextField
          label="Pay by name (optional)"
          placeholder="name@example.org"
          hint="It fills in the recipient’s account."
          value={name}
          onChange={({ target }) => {
            setName(target.value);
            forget();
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
      {recipient && (
        <Found recipient={recipient} accounts={accounts} isFilledIn={Boolean(filledIn)} onPick={pick} />
      )}
    </div>
  );
}
