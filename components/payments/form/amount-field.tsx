import { type ReactNode, useEffect, useId, useState } from 'react';
import { Decimal, isDecimal } from '../../../lib/protocols/money/decimal.ts';
import { formatDecimal, formatMoney } from '../../../lib/protocols/money/format.ts';
import { amountProblem, parseAmount } from '../../../lib/protocols/money/parse.ts';
import { Choice, TextField } from '../../ui/fields.tsx';

interface AmountFieldProps {
  label: ReactNode;
  currency: string;
  /** A decimal string. Undefined while the text is empty, invalid, or waits for an answer. */
  value: string | undefined;
  onChange(amount: string | undefined): void;
  error?: ReactNode;
  hint?: ReactNode;
  autoFocus?: boolean;
}

/** `meant` settles an ambiguous text. */
interface Entry {
  text: string;
  meant?: string;
}

function entryFor(amount: string | undefined): Entry {
  if (!isDecimal(amount)) return { text: '' };
  const isComma = formatDecimal('1.5').includes(',');
  return { text: isComma ? amount.replace('.', ',') : amount, meant: amount };
}

function read(
  { text, meant }: Entry,
  currency: string,
): { amount?: string; problem?: string; readings?: string[] } {
  const parsed = parseAmount(text, undefined, currency);
  if (parsed.kind === 'amount') return { amount: parsed.amount };
  if (parsed.kind === 'invalid') return { problem: text.trim() && parsed.problem };
  const problem = meant && amountProblem(meant, currency);
  return { readings: parsed.readings, problem, amount: problem ? undefined : meant };
}

/** Takes an amount as people type it, shows back what it read, and asks when there are two readings. */
export function AmountField({ label, currency, value, onChange, error, hint, autoFocus }: AmountFieldProps) {
  const [entry, setEntry] = useState(() => entryFor(value));
  const [known, setKnown] = useState(value);
  const [isTyping, setTyping] = useState(false);
  const question = useId();
  const { amount, problem, readings } = read(entry, currency);

  const isSetFromOutside = value !== known && value !== amount;
  if (value !== known) setKnown(value);
  if (isSetFromOutside) setEntry(entryFor(value));

  // Another currency can make the same text valid or invalid.
  useEffect(() => {
    if (amount !== value) onChange(amount);
  });

  const isUnfinished = isTyping && /^[0\s.,]*$|^[\d\s.,']*[\s.,']\d{0,2}$/.test(entry.text);
  const shown = (decimal: string): string =>
    currency ? formatMoney(decimal, currency) : formatDecimal(decimal);
  return (
    <div className="flex min-w-0 flex-col gap-2">
      <TextField
        label={label}
        inputMode="decimal"
        autoFocus={autoFocus}
        value={entry.text}
        onChange={({ target }) => {
          setTyping(true);
          setEntry({ text: target.value });
          onChange(read({ text: target.value }, currency).amount);
        }}
        onBlur={() => setTyping(false)}
        error={(!isUnfinished && problem) || error}
        hint={
          <>
            <span aria-live="polite" className="block font-medium text-ink">
              {amount && `That is ${shown(amount)}.`}
            </span>
            {hint}
          </>
        }
      />
      {readings && (
        <fieldset className="flex flex-col gap-2 rounded-control bg-warning-soft p-3">
          <legend className="float-left font-medium text-sm text-warning">Which amount do you mean?</legend>
          {readings.map((reading) => (
            <Choice
              key={reading}
              type="radio"
              name={question}
              checked={entry.meant === reading}
              onChange={() => setEntry({ ...entry, meant: reading })}
              label={shown(reading)}
              hint={
                reading.includes('.')
                  ? `Less than ${Decimal(reading).round(0, Decimal.roundDown).plus('1')}`
                  : 'A thousand or more'
              }
            />
          ))}
        </fieldset>
      )}
    </div>
  );
}
