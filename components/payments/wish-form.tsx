import { useEffect } from 'react';
import { harmless } from '../../lib/base/text.ts';
import type { Corridor, Wish } from '../../lib/features/payments/offers.ts';
import { isSameCurrency } from '../../lib/protocols/money/parse.ts';
import { Select } from '../ui/fields.tsx';
import { AmountField } from './form/amount-field.tsx';

interface WishFormProps {
  wish: Partial<Wish>;
  corridors: Corridor[];
  /** A site's request cannot be changed, but for what it left open. */
  fixed: Partial<Wish>;
  onChange(change: Partial<Wish>): void;
}

const CURRENCY_NAMES = new Intl.DisplayNames(undefined, { type: 'currency', fallback: 'none' });

function currencyLabel(code: string): string {
  const name = /^[A-Z]{3}$/.test(code) && CURRENCY_NAMES.of(code);
  return name ? `${code} · ${name}` : harmless(code);
}

const distinct = (codes: (string | undefined)[]): string[] =>
  [...new Set(codes)].filter((code) => code !== undefined).sort();

function CurrencySelect(props: {
  label: string;
  codes: string[];
  value?: string;
  onChange(code: string): void;
}) {
  const { label, codes, value, onChange } = props;
  return (
    <Select label={label} value={value ?? ''} onChange={({ target }) => onChange(target.value)}>
      {!value && <option value="">Choose a currency</option>}
      {distinct([...codes, value]).map((code) => (
        <option key={code} value={code}>
          {currencyLabel(code)}
        </option>
      ))}
    </Select>
  );
}

/** What to send, and in which currency it should arrive. */
export function WishForm({ wish, corridors, fixed, onChange }: WishFormProps) {
  const reaching = corridors.filter(({ payoutCurrency }) =>
    isSameCurrency(payoutCurrency, fixed.payoutCurrency ?? payoutCurrency),
  );
  const payins = distinct(reaching.map(({ payinCurrency }) => payinCurrency));
  const payouts = distinct(
    corridors
      .filter(({ payinCurrency }) => isSameCurrency(payinCurrency, wish.payinCurrency ?? ''))
      .map((way) => way.payoutCurrency),
  );

  useEffect(() => {
    if (!wish.payinCurrency && payins.length === 1) onChange({ payinCurrency: payins[0] });
    else if (!wish.payoutCurrency && payouts.length === 1) onChange({ payoutCurrency: payouts[0] });
  });

  return (
    <div className="grid gap-4 empty:hidden sm:auto-cols-fr sm:grid-flow-col">
      {!fixed.amount && (
        <AmountField
          label="Amount"
          currency={wish.payinCurrency ?? ''}
          value={wish.amount}
          onChange={(amount) => onChange({ amount })}
        />
      )}
      {!fixed.payinCurrency && (
        <CurrencySelect
          label="You pay in"
          codes={payins}
          value={wish.payinCurrency}
          onChange={(payinCurrency) => onChange({ payinCurrency })}
        />
      )}
      {!fixed.payoutCurrency && (
        <CurrencySelect
          label="It arrives in"
          codes={payouts}
          value={wish.payoutCurrency}
          onChange={(payoutCurrency) => onChange({ payoutCurrency })}
        />
      )}
    </div>
  );
}
