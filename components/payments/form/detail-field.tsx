import { harmless } from '../../../lib/base/text.ts';
import type { Field } from '../../../lib/protocols/forms/fields.ts';
import { Choice, Select, TextArea, TextField } from '../../ui/fields.tsx';
import { Untrusted } from '../../ui/text.tsx';

interface DetailFieldProps {
  field: Field;
  typed: unknown;
  /** What will be sent, once the typed value is right. */
  tidied: unknown;
  error?: string;
  onChange(typed: unknown): void;
  onBlur(): void;
}

function inputType({ secret, keywords }: Field): string {
  if (secret) return 'password';
  return keywords.format === 'date' ? 'date' : 'text';
}

function hintFor({ field, typed, tidied }: DetailFieldProps): string {
  const wasChanged = typeof typed === 'string' && tidied !== undefined && String(tidied) !== typed.trim();
  const showsBack = wasChanged && !field.secret && (field.kind === 'text' || field.kind === 'number');
  const notes = [
    showsBack ? `Will be sent as ${tidied}` : field.description,
    field.kind === 'list' && 'One on each line',
    field.secret && 'Never saved',
  ];
  return notes.filter(Boolean).join(' · ');
}

/** The control for one value of a generated form. */
export function DetailField(props: DetailFieldProps) {
  const { field, typed, tidied, error, onChange, onBlur } = props;
  const hint = hintFor(props);
  const label = (
    <>
      <Untrusted text={field.label} />
      {!field.required && field.kind !== 'boolean' && (
        <span className="font-normal text-muted"> (optional)</span>
      )}
    </>
  );
  const shared = { label, onBlur, hint: hint && <Untrusted text={hint} />, 'aria-required': field.required };
  // An error takes the hint's place, just when the provider's example is needed.
  const problem = error && <Untrusted text={`${error} ${field.description ?? ''}`.trim()} />;

  if (field.kind === 'boolean') {
    return (
      <Choice {...shared} checked={typed === true} onChange={({ target }) => onChange(target.checked)} />
    );
  }
  if (field.kind === 'choice') {
    const chosen = field.options.findIndex(({ value }) => value === (tidied ?? typed));
    return (
      <Select
        {...shared}
        error={problem}
        value={chosen}
        onChange={({ target }) => onChange(field.options[Number(target.value)]?.value)}
      >
        <option value={-1}>Choose…</option>
        {field.options.map((option, index) => (
          <option key={index} value={index}>
            {harmless(option.label)}
          </option>
        ))}
      </Select>
    );
  }
  const text = {
    ...shared,
    error: problem,
    value: typeof typed === 'object' && !Array.isArray(typed) ? '' : [typed].flat().join('\n'),
    onChange: ({ target }: { target: { value: string } }) => onChange(target.value),
  };
  if (field.kind === 'list') return <TextArea {...text} rows={3} />;
  return (
    <TextField
      {...text}
      type={inputType(field)}
      inputMode={field.kind === 'number' ? 'decimal' : undefined}
    />
  );
}
