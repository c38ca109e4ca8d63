import { type ReactNode, useMemo, useState } from 'react';
import { reviewPaymentDetails } from '../../../lib/protocols/forms/check.ts';
import {
  type Field,
  type FormValues,
  formFields,
  keyOf,
  leafFields,
  valueAt,
  withValueAt,
} from '../../../lib/protocols/forms/fields.ts';
import { ErrorNotice } from '../../ui/feedback.tsx';
import { Untrusted } from '../../ui/text.tsx';
import { DetailField } from './detail-field.tsx';

interface PaymentDetailsFormProps {
  /** A payment method's `requiredPaymentDetails`, as the provider sent it. */
  schema: unknown;
  values: FormValues;
  onChange(values: FormValues): void;
  /** Without it, a field shows its error only once the user has filled and left it. */
  showErrors?: boolean;
  /** The keys of fields that the caller shows itself, since they cannot be changed. */
  fixed?: string[];
}

/** The fields that a provider asks for. The caller gives the `<form>`, and calls `checkPaymentDetails`. */
export function PaymentDetailsForm({ schema, values, onChange, showErrors, fixed }: PaymentDetailsFormProps) {
  const fields = useMemo(() => formFields(schema), [schema]);
  const { details, errors } = useMemo(() => reviewPaymentDetails(schema, values), [schema, values]);
  const [left, setLeft] = useState<string[]>([]);

  function control(field: Field): ReactNode {
    const key = keyOf(field.path);
    if (leafFields([field]).every(({ path }) => fixed?.includes(keyOf(path)))) return null;
    if (field.kind === 'group') {
      return (
        <fieldset key={key} className="flex min-w-0 flex-col gap-4 rounded-control border border-line p-3">
          <legend className="px-1 font-medium text-sm">
            <Untrusted text={field.label} />
            {!field.required && <span className="font-normal text-muted"> (optional)</span>}
          </legend>
          {field.fields.map(control)}
        </fieldset>
      );
    }
    const typed = valueAt(values, field.path);
    return (
      <DetailField
        key={key}
        field={field}
        typed={typed}
        tidied={valueAt(details, field.path)}
        error={showErrors || left.includes(key) ? errors.get(key) : undefined}
        onChange={(value) => onChange(withValueAt(values, field.path, value))}
        onBlur={() => typed && setLeft([...left, key])}
      />
    );
  }

  if (fields.length === 0) return <ErrorNotice error={errors.get('')} />;
  return (
    <div className="flex min-w-0 flex-col gap-4">
      {fields.map(control)}
      {showErrors && <ErrorNotice error={errors.get('')} />}
    </div>
  );
}
